"""What the shipped layouts infer, under the names that they give it. A user's layout writes its own sentences."""

from ..common.phrases import Phrase

INFERRED = {
    "heis_1378_codes": Phrase(
        "industry and occupation codes may have three digits or four, so the file is left to show which"
    ),
    "heis_1376_spending": Phrase(
        "the spending tables are read as other researchers read them, and no published mean confirms the sum"
    ),
    "heis_1376_cluster": Phrase("clusters are taken to be runs of five household numbers, as they are in 1383-86"),
    "heis_1403_layout": Phrase("no list of this year's columns has been seen, so the layout is that of 1402"),
    "lfs_1384_quarter": Phrase("the quarter is rebuilt from the household's number and visit, since no file states it"),
    "lfs_1384_unemployment": Phrase(
        "the rule for who is unemployed is a guess, and is used only where ActivityStatus is blank"
    ),
    "lfs_1384_education": Phrase("the meaning of the education codes 54 and 81 is not known, so they count as other"),
    "lfs_1403_layout": Phrase(
        "no list of this year's columns has been seen, so the layout and the panel frame are those of 1402"
    ),
    "census_1385_layout": Phrase("the meaning of every column is worked out from the counts of its values"),
    "census_1385_unemployment": Phrase(
        "the codes 3 and 4 of col23 are taken to be the unemployed, by analogy with 1395"
    ),
    "census_1385_area": Phrase("no column is known to tell urban from rural, so urban is NULL"),
    "census_1390_work": Phrase(
        "the columns on education, marriage, activity and the job are identified from the counts of their values"
    ),
    "census_1390_unemployment": Phrase("code 1 of col25 is taken to be the unemployed"),
}
