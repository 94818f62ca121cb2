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
    quarter: lfs_1384_quarter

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
    unemployment: lfs_1384_unemployment
    education: lfs_1384_education

1387-1403:
  columns: {industry: F3_D10, occupation: F3_D09, job_status: F3_D11, hours: F3_D16SHHAMSA}
  codes: {relation: lfs_1387, job_status: lfs_1387}
  hundred_or_more: ["**", -2]
  activity_rule:
    employed: [F3_D01: [1], F3_D02: [1], F3_D03: [1], F3_D04: [1], F3_D05: [1], F3_D06: [1]]
    # Availability is asked only of those who searched, or whose job is about to start or resume.
    unemployed: [F3_D34: [1]]
    inactive: [F3_D01: [2], F3_D02: [2], F3_D03: [2], F3_D04: [2], F3_D05: [2], F3_D06: [2]]

# The further answers, any of which a file may lack

1384-1403:
  columns: {nationality: F2_D08}
  codes: {yes_no: usual, nationality: lfs, firm_size: lfs}
1384-1386:
  codes: {why_not_searching: lfs_1384}
  columns: {has_second_job: F3_D06, firm_size: F3_D10, insured: F3_D11, years_in_job: F3_D12SAL,
            years_worked: F3_D1_12SAL, hours_main_job: F3_D13SHASLIS, hours_last_week: F3_D15JAM,
            wants_more_hours: F3_D17, available_more_hours: F3_D18, seeks_other_job: F3_D20, second_industry: F3_D23,
            second_occupation: F3_D24, second_job_status: F3_D25, worked_before: F3_D26, searched: F3_D32,
            search_years: F3_D34SAL, search_months: F3_D34MAH, why_not_searching: F3_D35, unemployment_benefit: F3_D39,
            available: F3_D40, searched_by_public_agency: F3_D1_33, searched_by_private_agency: F3_D2_33,
            searched_by_employers: F3_D3_33, searched_by_friends: F3_D4_33, searched_by_finance: F3_D5_33,
            searched_by_licence: F3_D6_33, searched_by_adverts: F3_D7_33, searched_by_other: F3_D8_33}
1387-1403:
  codes: {why_not_searching: lfs_1387, situation: lfs_1387}
  columns: {has_second_job: F3_D08, firm_size: F3_D12, insured: F3_D13, years_in_job: F3_D14SAL,
            years_worked: F3_D15SAL, hours_main_job: F3_D16SHASLIS, hours_last_week: F3_D18JAM,
            wants_more_hours: F3_D21, available_more_hours: F3_D22, seeks_other_job: F3_D24, second_occupation: F3_D28,
            second_industry: F3_D29, second_job_status: F3_D30, searched: F3_D31, why_not_searching: F3_D33,
            available: F3_D34, search_years: F3_D35SAL, search_months: F3_D35MAH, unemployment_benefit: F3_D38,
            worked_before: F3_D39, available_without_search: F3_D45, situation: F3_D47,
            searched_by_public_agency: F3_D1_32, searched_by_private_agency: F3_D2_32, searched_by_employers: F3_D3_32,
            searched_by_friends: F3_D4_32, searched_by_finance: F3_D5_32, searched_by_licence: F3_D6_32,
            searched_by_adverts: F3_D7_32, searched_by_other: F3_D8_32}

# Classifications

1384-1386:
  codes: {education: lfs_1384}
1387-1396:
  codes: {education: two_digits}
1397-1403:
  codes: {education: one_digit}
1384-1391: {isic_revision: 3, industry_digits: 4, unknown: [QQ, 3800, 9800]} # see heis.yaml
1384-1395: {isco_revision: 1988}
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
    layout: lfs_1403_layout
