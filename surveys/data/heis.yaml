# Household Expenditure and Income Survey. A year's layout is every entry that covers it, later ones over earlier ones;
# a span of years may stand more than once. docs/surveys.md explains the keys and names the sources.

1376-1403:
  columns: {key: Address}
  key: {area: 1, province: 2-3, stratum: 1-3}
  codes: {sex: usual, relation: nine_codes, literate: usual, in_school: usual, marital: usual, activity: heis,
          current: usual, sector: heis_1377, own_status: heis, substitute: usual, completed: usual}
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
  key: {length: 9, quarter: 6, cluster: 1-6, block: 5}
1387-1403:
  codes: {area: urban_1_rural_2}
1387-1391:
  key: {length: 10, cluster: 1-7}
1392-1403:
  key: {length: 11, cluster: 1-9}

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
      columns: {member: COL01, current: COL02, occupation: COL03, industry: COL04, sector: COL05, net_income: COL13}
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
                hours_a_day: DYCOL06, days_a_week: DYCOL07, net_income: DYCOL15}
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

1376-1391: {isic_revision: 3, industry_digits: 4}
1392-1403: {isic_revision: 4, industry_digits: 5}
1376-1377: {industry_digits: 3, occupation_digits: 3}
1378-1379:
  industry_digits: [3, 4]
  occupation_digits: [3, 4]
  inferred:
    codes: industry and occupation codes may have three digits or four, so the file is left to show which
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

# Spending. The last table, P3S10 up to 1382 and P3S14 since, is investment and is left out.

1376-1382:
  tables:
    P3S01: {holds: spending, columns: {item: COL1, value: COL7}}
    P3S02: &monthly {holds: spending, columns: {item: COL1, value: COL4}}
    P3S03: *monthly
    P3S04: *monthly
    P3S05: *monthly
    P3S06: *monthly
    P3S07: *monthly
    P3S08: *monthly
    P3S09: {holds: spending, recall_months: 12, columns: {item: COL1, value: COL4, sales: COL5}}
  inferred:
    spending: the spending tables are read as other researchers read them, and no published mean confirms the sum
    cluster: clusters are taken to be runs of five household numbers, as they are in 1383-86
1383-1403:
  coicop: true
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
    P3S01: {columns: &weighed_1383 {item: COL1, value: COL7}}
    P3S02: {columns: *weighed_1383}
    P3S03: {columns: &plain_1383 {item: COL1, value: COL4}}
    P3S04: {columns: *plain_1383}
    P3S05: {columns: *plain_1383}
    P3S06: {columns: *plain_1383}
    P3S07: {columns: *plain_1383}
    P3S08: {columns: *plain_1383}
    P3S09: {columns: *plain_1383}
    P3S10: {columns: *plain_1383}
    P3S11: {columns: *plain_1383}
    P3S12: {columns: *plain_1383}
    P3S13: {columns: {item: COL1, value: COL4, sales: COL5}}
1384-1403:
  tables:
    P3S01: {columns: &weighed {item: DYCOL01, value: DYCOL06}}
    P3S02: {columns: *weighed}
    P3S03: {columns: &plain {item: DYCOL01, value: DYCOL03}}
    P3S04: {columns: {item: DYCOL01, value: DYCOL04}} # DYCOL02 is a deposit, which is no spending
    P3S05: {columns: *plain}
    P3S06: {columns: *plain}
    P3S07: {columns: *plain}
    P3S08: {columns: *plain}
    P3S09: {columns: *plain}
    P3S10: {columns: *plain}
    P3S11: {columns: *plain}
    P3S12: {columns: *plain}
    P3S13: {columns: {item: DYCOL01, value: DYCOL05, sales: DYCOL06}}
1384-1387:
  tables:
    P3S13: {columns: {value: DYCOL04, sales: DYCOL05}}

# What each layout has been tried on

1383: {met_records: all}
1384-1396: {met_records: all_but_spending}
1390: {met_records: all}
1399: {met_records: all}
1403:
  inferred:
    layout: no list of this year's columns has been seen, so the layout is that of 1402
