"""Tiny synthetic survey files in each era's raw layout. They share nothing with the layouts that Karnama ships."""

import zipfile

import pandas as pd

BLANK = ""


def heis_key(year, urban, number=1):
    """A household of Fars (07), in the third quarter where the key tells it."""
    if year <= 1386:
        return f"{int(urban)}07{'' if year == 1376 else '02'}3{number:03}"
    return f"{2 - urban}07{'0001' if year <= 1391 else '020001'}{number:0{3 if year <= 1391 else 2}}"


def heis_half(year, urban):
    """One household: a builder who also farms, a weaver who has left a school job, a student, and a small child."""
    key, early, isic4 = heis_key(year, urban), year <= 1383, year >= 1392

    def rows(width, *cells, prefix="COL" if early else "DYCOL", pad=2):
        numbers = range(1, width + 1)
        return [{"Address": key} | {f"{prefix}{n:0{pad}}": row.get(n, BLANK) for n in numbers} for row in cells]

    def code(text):
        return text[:3] if year <= 1377 else text

    levels = ("14", "62", "32") if year <= 1384 else ("104", "512", "31C") if year <= 1392 else ("11", "52", "31")
    primary, bachelor, secondary = levels if year <= 1396 else "163"
    building, wheat, textiles, school = (
        ("41000", "01110", "13930", "85100") if isic4 else ("4521", "0111", "1722", "8010")
    )
    employer, family = ("1", "3") if year <= 1390 else ("4", "6")
    net = 13 if early else 15
    wage_hours = {} if early else {6: "8", 7: "5"}
    own = {6: "1"} if early else {6: "2", 7: "3", 8: "1"} if year == 1384 else {6: "1", 7: "2", 8: "3"}
    private = "2" if year == 1376 else "3"
    part4 = "P4S" if early else "P4S0"
    tables = {
        "P1": rows(
            10,
            {1: "01", 3: "1", 4: "1", 5: "45", 6: "1", 7: "2", 8: primary, 9: "1", 10: "1"},
            {1: "02", 3: "2", 4: "2", 5: "40", 6: "1", 7: "2", 8: bachelor, 9: "1", 10: "1"},
            {1: "03", 3: "3", 4: "2", 5: "17", 6: "1", 7: "1", 8: secondary, 9: "4", 10: "4"},
            {1: "04", 3: "5", 4: "1", 5: "03"},
        ),
        f"{part4}1": rows(
            net,
            {1: "01", 2: "1", 3: code("9313"), 4: code(building), 5: private, net - 1: "7", net: "0000900"}
            | wage_hours,
            {1: "02", 2: "2", 3: code("2331"), 4: code(school), 5: "1", net - 1: "7", net: "5000"} | wage_hours,
        ),
        f"{part4}2": rows(
            net,
            {1: "01", 2: "1", 3: code("6111"), 4: code(wheat), 5: employer, net - 1: "7", net: "300+"} | own,
            {1: "02", 2: "1", 3: code("7432"), 4: code(textiles), 5: employer, net - 1: "7", net: "200"} | own,
            {1: "03", 2: "1", 3: code("6111"), 4: code(wheat), 5: family, net - 1: "7", net: "50-"} | own,
        ),
        f"{part4}3": rows(7 if year <= 1377 else 8, {1: "01", 3: "10", 4: "20", 5: "0", 8: "40"}),
    }
    if year >= 1390:
        tables["P4S04"] = rows(5, {1: "01", 3: "4", 4: "12", 5: "80"})
    if year >= 1387:
        visit = {"Address": key} | ({"MahMorajeh": "10"} if year <= 1399 else {})
        if year >= 1396:
            visit |= {"Fasl": "3", "Weight" if year == 1402 else "weight": "250.5" if urban else "100"}
        tables["Data"] = [visit, visit | {"Address": heis_key(year, urban, 2)}][: 1 if year >= 1396 else 2]

    def spending(item, value_at, value, sales=None):
        cells = dict.fromkeys(range(2, value_at), "7") | {1: item, value_at: value}
        cells |= {value_at + 1: sales} if sales else {}
        return rows(max(cells), cells, pad=1 if early else 2)

    # Every monthly table holds 10 but food, which holds 100. Durables cost 500, less 200 from second-hand sales.
    if year <= 1382:
        tables["P3S01"] = spending("11111", 7, "100")
        tables |= {f"P3S0{n}": spending(f"{n}1111", 4, "10") for n in range(2, 9)}
        tables |= {"P3S09": spending("41111", 4, "500", "200"), "P3S10": spending("34192", 4, "9999")}
    else:
        for n in (1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12):
            value_at = (7 if n <= 2 else 4) if early else 6 if n <= 2 else 4 if n == 4 else 3
            tables[f"P3S{n:02}"] = spending(f"{n:02}1111", value_at, "100" if n == 1 else "10")
        tables["P3S13"] = spending("10511A", 4 if year <= 1387 else 5, "500", "200")
        tables["P3S14"] = spending("34192", 3, "9999")
    name = f"{'U' if urban else 'R'}{year if year >= 1400 else year - 1300}"
    return {name + part: pd.DataFrame(table) for part, table in tables.items()}


def heis_weights(year):
    keys = [str(int(heis_key(year, urban))) for urban in (True, False)]  # as numbers, so without leading zeros
    return pd.DataFrame({"HHID": keys, "Year": str(year - 1300), "Weight": ["250.5", "100"]})


def heis_tables(year, weights=True):
    tables = heis_half(year, True) | heis_half(year, False)
    return tables | ({f"HHWeights{year - 1300}": heis_weights(year)} if weights and year <= 1395 else {})


def lfs_table(year, household=10, visit=1):
    """An urban household of Tehran: a driver, a job seeker, a student, a child, and a widow born a century ago."""
    early = year <= 1386
    transport = "49" if year >= 1402 else "49230" if year >= 1392 else "6023"
    levels = ("4", "6", "3") if year >= 1397 else ("41", "52", "31")
    screen = [f"F3_D0{n}" for n in range(1, 5 if early else 7)]
    idle = dict.fromkeys(screen, "2")
    if early:
        job = {"F3_D07": transport, "F3_D08": "8324", "F3_D09": "2", "F3_D10": "1", "F3_D11": "2"}
        job |= {"F3_D13SHASLIS": "40", "F3_D13SHHAMES": "48"}
        seeking, resting = (
            {"F3_D32": "2", "F3_D35": "05", "F3_D40": "1"},
            {"F3_D32": "2", "F3_D35": "07", "F3_D40": "1"},
        )
    else:
        job = {"F3_D07": "1", "F3_D08": "2", "F3_D09": "83" if year >= 1402 else "8324", "F3_D10": transport}
        job |= {"F3_D11": "02", "F3_D16SHASLIS": "040", "F3_D16SHHAMSA": "048"}
        seeking, resting = {"F3_D31": "1", "F3_D34": "1"}, {"F3_D31": "2", "F3_D33": "07", "F3_D45": "1"}
    people = [
        (45, "1", "1", "2", "1", levels[0], "1", "1", idle | {screen[-1]: "1"} | job),
        (40, "2", "2", "2", "1", levels[1], "1", "2", idle | seeking),
        (17, "3", "2", "1", "1", levels[2], "4", "3", idle | resting),
        (3, "9" if early else "B", "1", BLANK, BLANK, BLANK, BLANK, BLANK, {}),
        (102, "6", "2", "2", "2", BLANK, "2", "3", idle | resting),
    ]
    fields = ("F2_D03", "F2_D04", "F2_D15", "F2_D16", "F2_D17", "F2_D19", "ActivityStatus")
    rows = [
        {
            "pkey": f"{year % 100:02}231005{household:02}",
            "NobatAmargiri": str(visit),
            "F2Kol_DJAYGOZIN": "2",
            "F2_D01": BLANK if early else f"{member:02}",
            "F2_D05": "--" if age > 99 else "07",
            "F2_D06": f"{(year - age) % 100:02}",
            "F2_D07": "**" if age > 99 and not early else f"{age:02}",
            "IW10_Yearly" if year <= 1395 else "IW_Yearly": "120.25",
            **({"IW15_Yearly": BLANK} if 1387 <= year <= 1395 else {}),
            **dict(zip(fields, answers, strict=True)),
            **work,
        }
        for member, (age, *answers, work) in enumerate(people, 1)
    ]
    return pd.DataFrame(rows).fillna(BLANK)


def census_table(year, household="7001"):
    """A builder, a student and an infant."""
    tables = {
        1385: {
            "Address": household * 6,
            "Col01": ["1", "2", "3"],
            "col03": ["1", "3", "3"],
            "col04": "1",
            "col07": ["1", "2", "2"],
            "col10": ["45", "17", "0"],
            "col19": ["3", "1", "0"],
            "col20": ["1", "0", "0"],
            "col21": ["104", "313", "0"],
            "col23": ["1", "5", "0"],
            "col24": ["7122", "0", "0"],
            "col25": ["4521", "0", "0"],
            "col26": ["2", "0", "0"],
            "w": "1",
            "w1": "25.5",
        },
        1390: {
            "KhanevarID": household,
            "Ostan": "07",
            "RU": "0",
            "Col01": ["1", "2", "3"],
            "Col03": ["1", "3", "3"],
            "Col04": ["1", "2", "2"],
            "Col07": ["45", "17", BLANK],
            "Col07_Kamt": [BLANK, BLANK, "1"],
            "Col07_SadS": BLANK,
            "col18": ["3", "1", BLANK],
            "col19": ["1", BLANK, BLANK],
            "col20_Code": ["104", "340", BLANK],
            "col23": ["1", "4", BLANK],
            "col25": [BLANK, "2", BLANK],
            "col26_Code": ["41000", "$", BLANK],
            "col27_Code": ["7122", "$", BLANK],
            "col28": ["2", BLANK, BLANK],
            "Weight": "25.5",
        },
        1395: {
            "KhanevarID": household,
            "ostan": "7",
            "ur": "2",
            "MemberID": ["40001", "40002", "40003"],
            "Relationship": ["1", "3", "3"],
            "Gender": ["1", "2", "2"],
            "age": ["45", "17", "0"],
            "CurrentlyStudying": ["3", "1", "-9"],
            "EducationStatus": ["1", "-9", "-9"],
            "EducationEvidence": ["1", "3", "-9"],
            "ActivityType": ["1", "5", "-9"],
            "Weight_individual": "25.5",
        },
    }
    return pd.DataFrame(tables[year])


def write(path, tables, **options):
    """A table as a CSV file, or several as a ZIP archive or a folder."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if isinstance(tables, pd.DataFrame):
        tables.to_csv(path, index=False, **options)
    elif path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            for name, table in tables.items():
                archive.writestr(f"{name}.csv", table.to_csv(index=False, **options))
    else:
        for name, table in tables.items():
            write(path / f"{name}.csv", table, **options)
    return path
