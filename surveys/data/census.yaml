# The public samples of the population census: tables of persons. See heis.yaml for the format.
# No codebook for 1385 or 1390 has been found. Their meanings are worked out from the counts of each column's values.

1385:
  table_names: ['fard(\d\d)(01)?'] # one table a province; fard2301 is the city of Tehran
  marked_by: [Address, w1, col07, col10]
  columns: {key: Address, member: Col01, relation: col03, sex: col07, age: col10, in_school: col19, literate: col20,
            education: col21, occupation: col24, industry: col25, job_status: col26, marital: col28, weight: w1}
  codes: {sex: usual, relation: census_1385, literate: usual, in_school: census, education: detailed_1385,
          marital: usual, job_status: census_1385}
  optional_columns: [marital, job_status]
  unknown: [-9, -8]
  not_asked: [0]
  isic_revision: 3
  industry_digits: 4
  isco_revision: 1988
  occupation_digits: 4
  # Some who did not work that week have a job all the same, and were asked about it.
  activity_rule:
    employed: [col23: [1], col25: [given]]
    unemployed: [col23: [3, 4]]
    inactive: [col23: [2-8]]
  activity_rule_inferred: true
  sample_rows: 1367310
  inferred:
    layout: census_1385_layout
    unemployment: census_1385_unemployment
    area: census_1385_area

1390:
  table_names: ['samplefard2(_final)?']
  marked_by: [KhanevarID, RU, Col01, Col07]
  columns:
    key: KhanevarID
    province: Ostan
    area: RU
    member: Col01
    relation: Col03
    sex: Col04
    age: Col07
    under_one: [Col07_Kamt, Col07_kamtarazyeksal]
    hundred_or_more: [Col07_SadS, Col07_sadsal]
    in_school: col18
    literate: col19
    education: col20_Code
    industry: col26_Code
    occupation: col27_Code
    job_status: col28
    marital: col30
    weight: Weight
  codes: {area: urban_1_rural_0, sex: usual, relation: census_1390, literate: usual, in_school: census,
          education: detailed_1385, marital: usual, job_status: census_1385}
  optional_columns: [marital, job_status, under_one, hundred_or_more]
  unknown: [MM]
  isic_revision: 4
  industry_digits: 5
  isco_revision: 1988
  occupation_digits: 4
  # The questions on the job were put to exactly those whose col23 is not 4, and col25 to some of the rest.
  activity_rule:
    employed: [col23: [1], col26_Code: [given]]
    unemployed: [col25: [1]]
    inactive: [col23: [2-4]]
  activity_rule_inferred: true
  sample_rows: 1481586
  inferred:
    work: census_1390_work
    unemployment: census_1390_unemployment

1395:
  table_names: ['individual_2percent(_final)?', 'cn95_2percent_individual']
  marked_by: [KhanevarID, MemberID, ActivityType]
  # MemberID runs through the whole file, so it only orders the members of a household.
  columns: {key: KhanevarID, province: ostan, area: ur, person: MemberID, relation: Relationship, sex: Gender, age: age,
            in_school: CurrentlyStudying, literate: EducationStatus, education: EducationEvidence,
            activity: ActivityType, marital: MarriageStatus, weight: Weight_individual}
  codes: {area: urban_1_rural_2, sex: usual, relation: nine_codes, literate: usual, in_school: census,
          education: census_1395, marital: usual, activity: census_1395}
  optional_columns: [marital]
  unknown: [-9, -8]
  sample_rows: 1579435
