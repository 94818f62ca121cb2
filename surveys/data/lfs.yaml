# Labour Force Survey: one table a year, with a row for each interview of a person. See heis.yaml for the format.

1384-1403:
  columns:
    key: pkey
    visit: [NobatAmargiri, NobatAmarg] # the second name of a pair is the first as a dbf file cuts it
    substitute: [F2Kol_DJAYGOZIN, F2Kol_DJAY]
    member: F2_D01
    relation: F2_D03
    sex: F2_D04
    birth_month: F2_D05
    birth_year: F2_D06
    age: F2_D07
    in_school: F2_D15
    literate: F2_D16
    education: F2_D17
    marital: F2_D19
    weight: [IW_Yearly, IW10_Yearly, IW10_Yearl]
    activity: [ActivityStatus, ActivitySt]
  optional_columns: [substitute, birth_month, birth_year, relation, literate, marital, job_status, hours, activity]
  key: {length: 10, year: 1-2, province: 3-4, area: 5, stratum: 3-5, cluster: 3-8, household: 9-10}
  codes: {area: urban_1_rural_2, sex: usual, literate: usual, in_school: usual, marital: usual, substitute: usual,
          activity: lfs}
  unknown: [QQ]
  occupation_digits: 4
  inferred:
    quarter: the quarter is rebuilt from the household's number and visit, since no file states it

# The same column names mean different things before and after 1387.

1384-1386:
  columns: {member: null, industry: F3_D07, occupation: F3_D08, job_status: F3_D09, hours: F3_D13SHHAMES}
  codes: {relation: nine_codes, job_status: lfs_1384}
  activity_rule:
    employed: [F3_D01: [1], F3_D02: [1], F3_D03: [1], F3_D04: [1]]
    unemployed: [{F3_D40: [1], F3_D32: [1]}, {F3_D40: [1], F3_D35: [1, 5]}]
    inactive: [F3_D01: [2], F3_D02: [2], F3_D03: [2], F3_D04: [2]]
  activity_rule_inferred: true
  inferred:
    unemployment: the rule for who is unemployed is a guess, and is used only where ActivityStatus is blank
    education: the meaning of the education codes 54 and 81 is not known, so they count as other

1387-1403:
  columns: {industry: F3_D10, occupation: F3_D09, job_status: F3_D11, hours: F3_D16SHHAMSA}
  codes: {relation: lfs_1387, job_status: lfs_1387}
  hundred_or_more: ["**", -2]
  activity_rule:
    employed: [F3_D01: [1], F3_D02: [1], F3_D03: [1], F3_D04: [1], F3_D05: [1], F3_D06: [1]]
    # Availability is asked only of those who searched, or whose job is about to start or resume.
    unemployed: [F3_D34: [1]]
    inactive: [F3_D01: [2], F3_D02: [2], F3_D03: [2], F3_D04: [2], F3_D05: [2], F3_D06: [2]]

# Classifications

1384-1386:
  codes: {education: lfs_1384}
1387-1396:
  codes: {education: two_digits}
1397-1403:
  codes: {education: one_digit}
1384-1391: {isic_revision: 3, industry_digits: 4}
1392-1403: {isic_revision: 4, industry_digits: 5}
1402-1403: {industry_digits: 2, occupation_digits: 2}

# Panel frames. Each new frame reuses the keys of the last for other dwellings.

1384-1387: {frame: 1384}
1388-1391: {frame: 1388}
1392-1396: {frame: 1392}
1397-1403: {frame: 1397}

# What each layout has been tried on

1397-1398: {met_records: extract}
1402: {met_records: extract}
1403:
  industry_digits: [2, 5]
  occupation_digits: [2, 4]
  inferred:
    layout: no list of this year's columns has been seen, so the layout and the panel frame are those of 1402
