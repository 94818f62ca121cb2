# Every division of ISIC revisions 3 (with 3.1) and 4, in groups that follow the sections of revision 3.
# A division of revision 4 goes where most of it stood in revision 3.

agriculture: {3: [1, 2, 5], 4: [1-3]}
mining: {3: [10-14], 4: [5-9]}
manufacturing: {3: [15-37], 4: [10-33]}
utilities: {3: [40, 41], 4: [35, 36]}
construction: {3: [45], 4: [41-43]}
trade: {3: [50-52], 4: [45-47, 95]}
hotels_restaurants: {3: [55], 4: [55, 56]}
transport_communication: {3: [60-64], 4: [49-53, 61, 79]}
finance: {3: [65-67], 4: [64-66]}
real_estate_business: {3: [70-74], 4: [62, 63, 68-74, 77, 78, 80-82]}
public_administration: {3: [75], 4: [84]}
education: {3: [80], 4: [85]}
health: {3: [85], 4: [75, 86-88]}
other_services: {3: [90-93, 95-97, 99], 4: [37-39, 58-60, 90-94, 96-99]}
