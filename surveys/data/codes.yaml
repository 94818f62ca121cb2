# SCI's answer codes: for each field, named lists of `harmonised value: [codes]`. The layouts choose among them.
# Leading zeros and letter case do not count, and 1-6 is a range. `unknown` is a valid code that tells nothing.

area:
  urban_1_rural_2: {urban: [1], rural: [2]}
  urban_1_rural_0: {urban: [1], rural: [0]}

sex:
  usual: {male: [1], female: [2]}

relation:
  nine_codes: &nine_relations
    head: [1]
    spouse: [2]
    child: [3]
    child_in_law: [4]
    grandchild: [5]
    parent: [6]
    sibling: [7]
    other_kin: [8]
    non_kin: [9]
  # 8 and 9 are the spouse's parent and sibling. SCI's codebook writes -2 and -3 where its files have R and B.
  lfs_1387: {<<: *nine_relations, other_kin: [8, 9, R, -2], non_kin: [B, -3]}
  census_1385: {<<: *nine_relations, other_kin: [8, 9], non_kin: []}
  census_1390: {<<: *nine_relations, other_kin: [8, 9, M], non_kin: [P]}

literate:
  usual: {"yes": [1], "no": [2]}

in_school:
  usual: {"yes": [1], "no": [2]}
  census: {"yes": [1], "no": [3], unknown: [2]}

marital:
  usual: {married: [1], widowed: [2], divorced: [3], never_married: [4]}

substitute:
  usual: {"yes": [1], "no": [2]}

# The questions of yes or no that have no list of their own.
yes_no:
  usual: {"yes": [1], "no": [2], unknown: [0]}

current:
  usual: {"yes": [1], "no": [2]}

# Adult literacy courses count as primary in every list, since SCI itself merged the two in 1397.
education:
  detailed_1376:
    primary: [1-6, 10-16]
    lower_secondary: [21-27]
    upper_secondary: [30-32, 34, 38, 40-42, 44, 46]
    diploma: [33, 35, 39, 43, 45, 47-49]
    associate: [51, 52]
    bachelor: [61, 62, 73]
    master: [71, 72]
    doctorate: [75-78]
    other: [81-89, 91-94]
  # The codes 230-234 and 340-364 came with the school reform, and are first seen in the 1390 census.
  detailed_1385:
    none: [1, 2, 999]
    primary: [100-109]
    lower_secondary: [210-217, 220-222, 230-234]
    upper_secondary: [300, 311-313, 316, 318, 321, 323, 325, 327, 31C, 31D, 31G, 32A, 32C, 32D, 32G,
                      340-345, 352, 353, 362, 363]
    diploma: [301-303, 314, 315, 317, 319, 31A, 322, 324, 326, 328, 346, 354, 364]
    associate: [521, 522]
    bachelor: [511, 512]
    master: [513, 514, 516, 517]
    doctorate: [601-604]
    other: [310, 510, 515, 520, 605, 606, 901-908]
  # 71 is adult literacy with informal schooling; in the HEIS of 1392, which tells them apart, five in six are the first.
  two_digits: &two_digits
    primary: [11, 71]
    lower_secondary: [21]
    upper_secondary: [31]
    diploma: [41]
    associate: [51]
    bachelor: [52]
    master: [53]
    doctorate: [61]
  lfs_1384: {<<: *two_digits, other: [54, 81]}
  one_digit: &one_digit
    primary: [1]
    lower_secondary: [2]
    upper_secondary: [3]
    diploma: [4]
    associate: [5]
    bachelor: [6]
    master: [7]
    doctorate: [8]
    other: [9]
  census_1395: {<<: *one_digit, other: [15]}

activity:
  heis: {employed: [1], unemployed: [2], inactive: [3-6]}
  lfs: {employed: [1], unemployed: [2], inactive: [3]}
  census_1395: {employed: [1], unemployed: [3], inactive: [5-8]}

job_status:
  lfs_1384: &lfs_statuses
    employer: [1]
    own_account: [2]
    family_worker: [3]
    private_wage: [4, 6]
    public_wage: [5]
    trainee: [7, 8]
  lfs_1387: {<<: *lfs_statuses, trainee: [7-10]}
  census_1385: {employer: [1], own_account: [2], public_wage: [3], private_wage: [4], unknown: [5, 6]}

# The HEIS asks wage earners for their sector and the self-employed for their status.
sector:
  heis_1376: {public_wage: [1], private_wage: [2]}
  heis_1377: {public_wage: [1], private_wage: [2, 3]}

# The files have 1-3 up to 1390 and 4-6 since, while the codebook of 1400 still says 1-3. The two cannot be confused.
own_status:
  heis: {employer: [1, 4], own_account: [2, 5], family_worker: [3, 6]}

# How an item of spending came to the household. Imputed rent has no code: the layout names its items.
acquired:
  heis_1383:
    bought: [1]
    home_made: [2]
    public_pay: [3]
    cooperative_pay: [4]
    private_pay: [5]
    own_farm: [6]
    own_business: [7]
    gift: [8]
    imputed_rent: []
    unknown: [0] # from 1401, a row that only records a sale
  heis_1376: {bought: [1], home_made: [2], public_pay: [3], private_pay: [4], own_farm: [5], own_business: [6],
              gift: [7], cooperative_pay: [8]}

tenure:
  heis_1383: {owned: [1], owned_without_land: [2], rented: [3], deposit: [4], for_service: [5], free: [6], other: [7]}
  heis_1376: {owned: [1], owned_without_land: [2], rented: [3], for_service: [4], free: [5], other: [6]}

structure:
  heis: {steel: [1], concrete: [2], other: [3]}

# Bottled and piped gas are told apart only from 1386.
cooking_fuel:
  heis_1386: {kerosene: [1], gas_oil: [2], gas: [3, 4], electricity: [5], wood: [6], dung: [7], other: [8, 9], none: [10]}
  heis_1376: {kerosene: [1], gas_oil: [2], gas: [3], electricity: [4], wood: [5], dung: [6], other: [7, 8]}

heating_fuel:
  heis_1386: {kerosene: [11], gas_oil: [12], gas: [13, 14], electricity: [15], wood: [16], dung: [17], other: [18, 19],
              none: [20]}
  heis_1385: {kerosene: [9], gas_oil: [10], gas: [11], electricity: [12], wood: [13], dung: [14], other: [15, 16]}
  heis_1376: {kerosene: [8], gas_oil: [9], gas: [10], electricity: [11], wood: [12], dung: [13], other: [14]}

nationality:
  lfs: {iranian: [1], afghan: [2], other: [3]}

firm_size:
  lfs: {1-4: [1], 5-9: [2], 10-19: [3], 20-49: [4], 50+: [5]}

why_not_searching:
  lfs_1387: &reasons
    job_starts: [1]
    awaits_recall: [2]
    awaits_reply: [3, 4]
    discouraged: [5]
    awaits_season: [6]
    knows_no_way: [7]
    ill: [8]
    studying: [9]
    family: [10]
    no_need: [11]
    other: [12]
  lfs_1384: {<<: *reasons, awaits_reply: [2, 3], discouraged: [4], awaits_recall: [5]}

situation:
  lfs_1387: {student: [1], homemaker: [2], retired: [3], other_income: [4], other: [5]}
