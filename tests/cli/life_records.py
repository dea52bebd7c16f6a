"""The tests of `fit` share these tables, and this short form of an age."""

DATES = "Serial,Install date,Removal date,Status\n10231,{},{},Failed\n10488,{},,In service"
HISTORY = """Date,Truck,Position,Work type
2020-01-01,7,L,Install
2020-01-11,7,L,Breakdown
2020-01-06,7,R,Install
2020-01-15,7,L,Inspection
2020-01-31,7,L,Preventive"""


def short(age):
    end = "+" if age["outcome"] == "Suspension" else f"-{age['failed_by']:g}" if "failed_by" in age else ""
    return f"{age['age']:g}{end}" + f" x{age.get('units', 1):g}" * (age.get("units", 1) != 1)
