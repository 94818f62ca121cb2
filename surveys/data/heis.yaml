# Household Expenditure and Income Survey. A year's layout is every entry that covers it, later ones over earlier ones;
# a span of years may stand more than once. docs/surveys.md explains the keys and names the sources.

1376-1403:
  columns: {key: Address}
  key: {area: 1, province: 2-3, stratum: 1-3}
  codes: {sex: usual, relation: nine_codes, literate: usual, in_school: usual, marital: usual, activity: heis,
          current: usual, sector: heis_1377, own_status: heis, substitute: usual, yes_no: usual}
  occupation_digits: 4
  tables:
    Data:
      holds: visits
      optional: true
      columns: {month: MahMorajeh, quarter: Fasl, weight: weight, substitute: Jaygozin, completed: Takmil}

# The household key and the panel frame

1376-1386:
  codes: {area: urban_1_rural_0}
1376:
  key: {length: 7, quarter: 4, cluster: 1-4, block: 5}
1377-1386:
  key: {length: 9, county: 2-5, quarter: 6, cluster: 1-6, block: 5}
1387-1403:
  codes: {area: urban_1_rural_2}
1387-1391:
  key: {length: 10, cluster: 1-7}
1392-1403:
  key: {length: 11, county: 2-5, cluster: 1-9}

# Keys that two years share before 1389 belong to different households.
1389-1391: {frame: 1389}
1392-1396: {frame: 1392}
1397-1403: {frame: 1397}

# Members and incomes

1376-1383:
  columns: {member: COL01, relation: COL03, sex: COL04, age: COL05, literate: COL06, in_school: COL07,
            education: COL08, activity: COL09, marital: COL10}
  tables:
    P4S01:
      holds: wage_jobs
      columns: {member: COL01, current: COL02, occupation: COL03, industry: COL04, sector: COL05,
                gross_month: COL06, net_month: COL12, net_income: COL13}
    P4S02:
      holds: own_jobs
      columns: {member: COL01, current: COL02, occupation: COL03, industry: COL04, own_status: COL05, net_income: COL13}
    P4S03:
      holds: incomes
      columns: {member: COL01, pension: COL03, rent: COL04, interest: COL05, aid: COL06, home_made_goods: COL07}
1378-1383:
  tables:
    P4S03: {columns: {transfers: COL08}}

1384-1403:
  columns: {member: DYCOL01, relation: DYCOL03, sex: DYCOL04, age: DYCOL05, literate: DYCOL06, in_school: DYCOL07,
            education: DYCOL08, activity: DYCOL09, marital: DYCOL10}
  tables:
    P4S01:
      holds: wage_jobs
      columns: {member: DYCOL01, current: DYCOL02, occupation: DYCOL03, industry: DYCOL04, sector: DYCOL05,
                hours_a_day: DYCOL06, days_a_week: DYCOL07, gross_month: DYCOL08, net_month: DYCOL14,
                net_income: DYCOL15}
    P4S02:
      holds: own_jobs
      columns: {member: DYCOL01, current: DYCOL02, occupation: DYCOL03, industry: DYCOL04, own_status: DYCOL05,
                hours_a_day: DYCOL07, days_a_week: DYCOL08, net_income: DYCOL15}
    P4S03:
      holds: incomes
      columns: {member: DYCOL01, pension: DYCOL03, rent: DYCOL04, interest: DYCOL05, aid: DYCOL06,
                home_made_goods: DYCOL07, transfers: DYCOL08}
1384:
  tables:
    P4S02: {columns: {hours_a_day: DYCOL06, days_a_week: DYCOL07}}
1390-1403:
  tables:
    P4S04: {holds: incomes, columns: {member: DYCOL01, cash_subsidy: DYCOL05}}

# No age in these two files is 0, and the blank ones all belong to children who answered nothing else.
1383-1384: {blank_age_is_infant: true}

# Classifications

# The industries 3800 and 9800 recur in every year, among all kinds of occupation, and are in no division of ISIC 3.
1376-1391: {isic_revision: 3, industry_digits: 4, unknown: [3800, 9800]}
1392-1403: {isic_revision: 4, industry_digits: 5}
1376-1395: {isco_revision: 1988}
1376-1377: {industry_digits: 3, occupation_digits: 3}
1378-1379:
  industry_digits: [3, 4]
  occupation_digits: [3, 4]
  inferred:
    codes: heis_1378_codes
1376:
  codes: {sector: heis_1376}
1376-1384:
  codes: {education: detailed_1376}
1385-1392:
  codes: {education: detailed_1385}
1393-1396:
  codes: {education: two_digits}
1397-1403:
  codes: {education: one_digit}

# Dwellings. An asset's cell is blank where the household lacks it.

1376-1403:
  codes: {tenure: heis_1383, structure: heis, cooking_fuel: heis_1386, heating_fuel: heis_1386}
  tables:
    P2: {holds: dwelling, optional: true}
1376-1385:
  codes: {cooking_fuel: heis_1376, heating_fuel: heis_1376}
1385:
  codes: {heating_fuel: heis_1385}
1376-1382:
  codes: {tenure: heis_1376}
  tables:
    P2:
      columns: {tenure: Q1, rooms: Q2, floor_area_m2: Q3, structure: Q4, has_car: Q5_01, has_motorcycle: Q5_02,
                has_bicycle: Q5_03, has_sewing_machine: Q5_04, has_radio: Q5_05, has_cassette_player: Q5_06,
                has_monochrome_tv: Q5_07, has_colour_tv: Q5_08, has_freezer: Q5_09, has_refrigerator: Q5_10,
                has_stove: Q5_11, has_vacuum_cleaner: Q5_12, has_washing_machine: Q5_13, has_video_player: Q5_14,
                has_computer: Q5_15, has_mobile_phone: Q5_16, has_fan: Q5_17, has_portable_cooler: Q5_18,
                has_piped_water: [Q6_01, Q6_1], has_electricity: [Q6_02, Q6_2], has_piped_gas: [Q6_03, Q6_3],
                has_bathroom: [Q6_04, Q6_4], has_cooler: [Q6_05, Q6_5], has_landline: [Q6_06, Q6_6],
                has_central_heating: [Q6_07, Q6_7], has_kitchen: [Q6_08, Q6_8], has_central_cooling: Q6_09,
                has_internet: Q6_10, cooking_fuel: Q7A, heating_fuel: Q7B}
1383:
  tables:
    P2:
      columns: {tenure: DYCOL01, rooms: DYCOL02, floor_area_m2: DYCOL03, structure: DYCOL04, has_car: DYCOL06,
                has_motorcycle: DYCOL07, has_bicycle: DYCOL08, has_radio: DYCOL09, has_cassette_player: DYCOL10,
                has_monochrome_tv: DYCOL11, has_colour_tv: DYCOL12, has_video_player: DYCOL13, has_computer: DYCOL14,
                has_mobile_phone: DYCOL15, has_freezer: DYCOL16, has_refrigerator: DYCOL17, has_stove: DYCOL18,
                has_vacuum_cleaner: DYCOL19, has_washing_machine: DYCOL20, has_sewing_machine: DYCOL21,
                has_fan: DYCOL22, has_portable_cooler: DYCOL23, has_piped_water: DYCOL25, has_electricity: DYCOL26,
                has_piped_gas: DYCOL27, has_landline: DYCOL28, has_internet: DYCOL29, has_bathroom: DYCOL30,
                has_kitchen: DYCOL31, has_cooler: DYCOL32, has_central_cooling: DYCOL33, has_central_heating: DYCOL34,
                cooking_fuel: DYCOL35, heating_fuel: DYCOL36}
1384:
  tables:
    P2:
      columns: {tenure: DYCOL01, rooms: DYCOL02, floor_area_m2: DYCOL03, structure: DYCOL04, has_car: DYCOL06,
                has_motorcycle: DYCOL07, has_bicycle: DYCOL08, has_radio: DYCOL09, has_cassette_player: DYCOL10,
                has_monochrome_tv: DYCOL11, has_colour_tv: DYCOL12, has_video_player: DYCOL13, has_computer: DYCOL14,
                has_mobile_phone: DYCOL15, has_freezer: DYCOL16, has_refrigerator: DYCOL17,
                has_fridge_freezer: DYCOL18, has_stove: DYCOL19, has_vacuum_cleaner: DYCOL20,
                has_washing_machine: DYCOL21, has_sewing_machine: DYCOL22, has_fan: DYCOL23,
                has_portable_cooler: DYCOL24, has_piped_water: DYCOL26, has_electricity: DYCOL27,
                has_piped_gas: DYCOL28, has_landline: DYCOL29, has_internet: DYCOL30, has_bathroom: DYCOL31,
                has_kitchen: DYCOL32, has_cooler: DYCOL33, has_central_cooling: DYCOL34, has_central_heating: DYCOL35,
                cooking_fuel: DYCOL36, heating_fuel: DYCOL37}
1385-1386:
  tables:
    P2:
      columns: {tenure: DYCOL01, rooms: DYCOL02, floor_area_m2: DYCOL03, structure: DYCOL04, has_car: DYCOL06,
                has_motorcycle: DYCOL07, has_bicycle: DYCOL08, has_radio: DYCOL09, has_cassette_player: DYCOL10,
                has_monochrome_tv: DYCOL11, has_colour_tv: DYCOL12, has_video_player: DYCOL13, has_computer: DYCOL14,
                has_mobile_phone: DYCOL15, has_freezer: DYCOL16, has_refrigerator: DYCOL17,
                has_fridge_freezer: DYCOL18, has_stove: DYCOL19, has_vacuum_cleaner: DYCOL20,
                has_washing_machine: DYCOL21, has_sewing_machine: DYCOL22, has_fan: DYCOL23,
                has_portable_cooler: DYCOL24, has_portable_air_conditioner: DYCOL25, has_dishwasher: DYCOL26,
                has_piped_water: DYCOL28, has_electricity: DYCOL29, has_piped_gas: DYCOL30, has_landline: DYCOL31,
                has_internet: DYCOL32, has_bathroom: DYCOL33, has_kitchen: DYCOL34, has_cooler: DYCOL35,
                has_central_cooling: DYCOL36, has_central_heating: DYCOL37, has_boiler: DYCOL38,
                has_air_conditioner: DYCOL39, cooking_fuel: DYCOL40, heating_fuel: DYCOL41}
1387-1390:
  tables:
    P2:
      columns: {tenure: DYCOL01, rooms: DYCOL03, floor_area_m2: DYCOL04, structure: DYCOL05, has_car: DYCOL07,
                has_motorcycle: DYCOL08, has_bicycle: DYCOL09, has_radio: DYCOL10, has_cassette_player: DYCOL11,
                has_monochrome_tv: DYCOL12, has_colour_tv: DYCOL13, has_video_player: DYCOL14, has_computer: DYCOL15,
                has_mobile_phone: DYCOL16, has_freezer: DYCOL17, has_refrigerator: DYCOL18,
                has_fridge_freezer: DYCOL19, has_stove: DYCOL20, has_vacuum_cleaner: DYCOL21,
                has_washing_machine: DYCOL22, has_sewing_machine: DYCOL23, has_fan: DYCOL24,
                has_portable_cooler: DYCOL25, has_portable_air_conditioner: DYCOL26, has_dishwasher: DYCOL27,
                has_piped_water: DYCOL29, has_electricity: DYCOL30, has_piped_gas: DYCOL31, has_landline: DYCOL32,
                has_internet: DYCOL33, has_bathroom: DYCOL34, has_kitchen: DYCOL35, has_cooler: DYCOL36,
                has_central_cooling: DYCOL37, has_central_heating: DYCOL38, has_boiler: DYCOL39,
                has_air_conditioner: DYCOL40, has_sewerage: DYCOL41, cooking_fuel: DYCOL42, heating_fuel: DYCOL43}
1391-1403:
  tables:
    P2:
      columns: {tenure: DYCOL01, rooms: DYCOL03, floor_area_m2: DYCOL04, structure: DYCOL05, has_car: DYCOL07,
                has_motorcycle: DYCOL08, has_bicycle: DYCOL09, has_radio: DYCOL10, has_cassette_player: DYCOL11,
                has_monochrome_tv: DYCOL12, has_colour_tv: DYCOL13, has_video_player: DYCOL14, has_computer: DYCOL15,
                has_mobile_phone: DYCOL16, has_freezer: DYCOL17, has_refrigerator: DYCOL18,
                has_fridge_freezer: DYCOL19, has_stove: DYCOL20, has_vacuum_cleaner: DYCOL21,
                has_washing_machine: DYCOL22, has_sewing_machine: DYCOL23, has_fan: DYCOL24,
                has_portable_cooler: DYCOL25, has_portable_air_conditioner: DYCOL26, has_dishwasher: DYCOL27,
                has_microwave: DYCOL28, has_piped_water: DYCOL30, has_electricity: DYCOL31, has_piped_gas: DYCOL32,
                has_landline: DYCOL33, has_internet: DYCOL34, has_bathroom: DYCOL35, has_kitchen: DYCOL36,
                has_cooler: DYCOL37, has_central_cooling: DYCOL38, has_central_heating: DYCOL39, has_boiler: DYCOL40,
                has_air_conditioner: DYCOL41, has_sewerage: DYCOL42, cooking_fuel: DYCOL43, heating_fuel: DYCOL44}
1386:
  tables:
    P2: {columns: {has_sewerage: DYCOL40, cooking_fuel: DYCOL41, heating_fuel: DYCOL42}}
1385-1390:
  tables:
    P2:
      ticks: {has_electricity: 2, has_piped_gas: 3, has_landline: 4, has_internet: 5, has_bathroom: 6, has_kitchen: 7,
              has_cooler: 8, has_central_cooling: 9, has_central_heating: 10, has_boiler: 11, has_air_conditioner: 12,
              has_sewerage: 13}

# Spending. The last table, P3S10 up to 1382 and P3S14 since, is investment and is left out.

1376-1382:
  codes: {acquired: heis_1376}
  tables:
    P3S01: {holds: spending, columns: {item: COL1, acquired: COL3, value: COL7}}
    P3S02: &monthly {holds: spending, columns: {item: COL1, acquired: COL3, value: COL4}}
    P3S03: *monthly
    P3S04: *monthly
    P3S05: *monthly
    P3S06: *monthly
    P3S07: *monthly
    P3S08: *monthly
    P3S09: {holds: spending, recall_months: 12, columns: {item: COL1, acquired: COL3, value: COL4, sales: COL5}}
  inferred:
    spending: heis_1376_spending
    cluster: heis_1376_cluster
1383-1403:
  coicop: true
  codes: {acquired: heis_1383}
  # Owners' homes, their second homes, and the rent that a deposit stands for, although that is marked as bought.
  imputed_rent: [0421, 042211, 042212]
  item_aliases: {0231: 023111} # narcotics, which 1383 gives only their class
  tables:
    P3S01: {holds: spending, division: 1}
    P3S02: {holds: spending, division: 2}
    P3S03: {holds: spending, division: 3}
    P3S04: {holds: spending, division: 4}
    P3S05: {holds: spending, division: 5}
    P3S06: {holds: spending, division: 6}
    P3S07: {holds: spending, division: 7}
    P3S08: {holds: spending, division: 8}
    P3S09: {holds: spending, division: 9}
    P3S10: {holds: spending, division: 10, optional: true} # after 1383 education is all in P3S13
    P3S11: {holds: spending, division: 11}
    P3S12: {holds: spending, division: 12}
    P3S13: {holds: spending, recall_months: 12}
1383:
  tables:
    P3S01: {columns: {item: COL1, acquired: COL3, grams: COL4, quantity: COL5, value: COL7}}
    P3S02: {columns: {item: COL1, acquired: COL3, quantity: COL5, value: COL7}}
    P3S03: {columns: &plain_1383 {item: COL1, acquired: COL3, value: COL4}}
    P3S04: {columns: *plain_1383}
    P3S05: {columns: *plain_1383}
    P3S06: {columns: *plain_1383}
    P3S07: {columns: *plain_1383}
    P3S08: {columns: *plain_1383}
    P3S09: {columns: *plain_1383}
    P3S10: {columns: *plain_1383}
    P3S11: {columns: *plain_1383}
    P3S12: {columns: *plain_1383}
    P3S13: {columns: {item: COL1, acquired: COL3, value: COL4, sales: COL5}}
1384-1403:
  tables:
    P3S01: {columns: {item: DYCOL01, acquired: DYCOL02, grams: DYCOL03, quantity: DYCOL04, value: DYCOL06}}
    P3S02: {columns: {item: DYCOL01, acquired: DYCOL02, quantity: DYCOL04, value: DYCOL06}}
    P3S03: {columns: &plain {item: DYCOL01, acquired: DYCOL02, value: DYCOL03}}
    P3S04: {columns: {item: DYCOL01, acquired: DYCOL03, value: DYCOL04}} # DYCOL02 is a deposit, which is no spending
    P3S05: {columns: *plain}
    P3S06: {columns: *plain}
    P3S07: {columns: *plain}
    P3S08: {columns: *plain}
    P3S09: {columns: *plain}
    P3S10: {columns: *plain}
    P3S11: {columns: *plain}
    P3S12: {columns: *plain}
    P3S13: {columns: {item: DYCOL01, acquired: DYCOL04, value: DYCOL05, sales: DYCOL06}}
1384-1387:
  tables:
    P3S13: {columns: {acquired: DYCOL03, value: DYCOL04, sales: DYCOL05}}

# What each layout has been tried on

1383: {met_records: all}
1384-1396: {met_records: all_but_spending}
1390: {met_records: all}
1399: {met_records: all}
1403:
  inferred:
    layout: heis_1403_layout
