"""Made-up exports as other systems write them: each question in turn with its answer, and the ages worked by hand."""

MAXIMO = """WONUM,DESCRIPTION,ASSETNUM,WORKTYPE,STATUS,REPORTDATE,ACTFINISH,FAILURECODE,WOPRIORITY,ACTLABHRS
1001,Seal leaking,P-101,CM,CLOSE,1/14/21 8:00 AM,1/15/21 12:00 AM,PUMP,1,4
1002,Annual seal change,P-102,PM,CLOSE,1/20/21 8:00 AM,1/21/21 12:00 AM,,3,2
1003,Seal blown,P-101,CM,CLOSE,3/15/21 8:00 AM,3/16/21 12:00 AM,PUMP,1,5
1004,Seal leaking,P-102,EM,COMP,4/30/21 8:00 AM,5/1/21 12:00 AM,PUMP,2,4
1005,Annual seal change,P-101,PM,CAN,5/1/21 8:00 AM,,,3,0
1006,Annual seal change,P-101,PM,CLOSE,6/13/21 8:00 AM,6/14/21 12:00 AM,,3,2"""
SAP = """Notification;Equipment;Malfunct. start;Malfunct.end;Breakdown;Breakdown dur.
10000231;20001;15.01.2021;16.01.2021;X;12,5
10000232;20002;21.01.2021;21.01.2021;;0
10000233;20001;16.03.2021;18.03.2021;X;40,0
10000234;20002;01.05.2021;02.05.2021;X;8,25
10000236;20001;14.06.2021;14.06.2021;;0"""
SAP_LIST = """15.07.2021   Dynamic List Display   1
-----------------------------------------------
|Order  |Order Type|Equipment|Bas. start date|
|---------------------------------------------|
|4001   |PM01      |20001    |15.01.2021     |
|4002   |PM02      |20002    |21.01.2021     |
|4003   |PM01      |20001    |16.03.2021     |
|4004   |PM01      |20002    |01.05.2021     |
|4006   |PM02      |20001    |14.06.2021     |
-----------------------------------------------"""
SAP_GERMAN = """Auftrag;Auftragsart;Equipment;Bauteil;Eckstarttermin;Istkosten
4001;PM01;20001;Dichtung;15.01.2021;1.200,50
4002;PM02;20001;Lager;21.01.2021;300,00
4003;PM01;20001;Dichtung;16.03.2021;800,00
4004;PM01;20001;Lager;01.05.2021;950,10
4006;PM02;20001;Dichtung;14.06.2021;300,00"""
AVIATION = """A/C Reg,ATA,P/N Off,S/N Off,P/N On,S/N On,Removal Date,TSN,CSN,TSO,TSI,Sched/Unsched,Reason
G-ABCD,29,HP-1,A1,HP-1,B1,15JAN21,11200:30,5000,1200:30,1200:30,U,Leak
G-ABCE,29,HP-1,A2,HP-1,B2,21FEB21,3000:00,1400,3000:00,3000:00,S,Hard time
G-ABCF,29,HP-1,A3,HP-1,B3,16MAR21,7900:15,3100,900:15,900:15,U,Low pressure
G-ABCD,29,HP-1,A4,HP-1,B4,01MAY21,2100:00,800,2100:00,2100:00,U,NFF"""
FRENCH = """N° de série;Date de pose;Date de dépose;Motif
A1;10 janv. 2021;1 mars 2021;Fuite
A2;1 févr. 2021;15 août 2021;Préventif
A3;1er juin 2021;11 déc. 2021;Grippé
A4;1 juil. 2021;;"""
GERMAN = """Seriennummer;Einbaudatum;Ausbaudatum;Betriebsstunden;Ausbaugrund
A1;10.01.2021;01.03.2021;1.100,5;Leckage
A2;01.02.2021;15.08.2021;2.400,0;Planmäßig
A3;01.06.2021;11.12.2021;900,0;Leckage"""
CLAIMS = """VIN,In-service date,Claim date,Mileage at claim,Part
V1,2021-01-10,2021-03-01,3100,Pump
V2,2021-02-01,2021-08-15,12000,Pump
V3,2021-02-01,,,Pump
V4,2021-03-01,,,Pump"""
WARRANTY = """Warranty returns by month of sale
Sales month,Units sold,Feb-21,Mar-21,Apr-21,Total returns
Jan-21,"1,000",2,4,5,11
Feb-21,"1,200",,3,4,7
Mar-21,900,,,1,1
Total,"3,100",2,7,10,19"""
CUMULATIVE = """Cumulative returns
Ship month,Shipped,Month 1,Month 2,Month 3
2021-01,1000,2,6,11
2021-02,1200,3,7,
2021-03,900,1,,"""
MAKES = "Hours,Status,Make\n100,F,Acme\n150,S,Acme\n900,F,Bolt\n120,F,Bolt"
PART_AND_MAKE = "Part,Make,Hours,Status\nPump,Acme,10,F\nPump,Bolt,20,F\nPump,Bolt,30,S\nFan,Acme,40,F\nFan,Acme,50,F"
SITES = "Hours,Status,Site\n100,F,A\n120,F,A\n150,S,A\n135,F,A\n{}0,F,B\n{}0,F,B\n{}0,S,B\n{}0,F,B"

CLOSING = {"--as-of": "2021-07-01"}
GAPS = ["60", "90+", "17+", "100", "61+"]
RETURNS = ["1 x2", "2 x4", "3 x5", "3+ x989", "1 x3", "2 x4", "2+ x1193", "1", "1+ x899"]
EXPORTS = {
    "maximo": (
        MAXIMO,
        {
            "--cancelled-rows": "leave-out",
            "--installed-column": "none",
            "--date-column": "ACTFINISH",
            "--failure-words": '"CM;EM"',
            "--part-column": "none",
            **CLOSING,
        },
        GAPS,
    ),
    "sap": (
        SAP,
        {
            "--installed-column": "none",
            "--date-column": "C",
            "--failure-words": 'X --suspension-words "*;(empty)"',
            **CLOSING,
        },
        GAPS,
    ),
    "sap list": (SAP_LIST, {"--failure-words": "PM01", **CLOSING}, GAPS),
    "sap in german": (
        SAP_GERMAN,
        {
            "--status-column": "B",
            "--failure-words": 'PM01 --suspension-words "*"',
            "--part-column": "Bauteil",
            **CLOSING,
            "--part": "Dichtung",
        },
        ["60", "90+", "17+"],
    ),
    "jobs": (
        "Asset,Start,End,Status\nA,2021-01-01,2021-01-02,F\nA,2021-01-11,2021-01-13,F",
        {"--installed-column": "none", "--date-column": "Start", "--as-of": "2021-01-15"},
        ["10", "4+"],
    ),
    "lives in one position": (
        "Asset,Start,End,Status\nA,2021-01-01,2021-01-10,F\nA,2021-01-11,2021-01-31,F",
        {},
        ["9", "20"],
    ),
    "aviation": (
        AVIATION,
        {"--time-column": "TSI", "--failure-words": '"Leak;Low pressure"'},
        ["1200.5", "3000+", "900.25", "2100+"],
    ),
    "french": (
        FRENCH,
        {
            "--installed-column": "B",
            "--removed-column": "C",
            "--status-column": "Motif",
            "--failure-words": '"Fuite;Grippé" --suspension-words "*"',
            "--as-of": "2022-01-01",
        },
        ["50", "195+", "193", "184+"],
    ),
    "german": (
        GERMAN,
        {
            "--installed-column": "B",
            "--removed-column": "C",
            "--time-column": "D",
            "--status-column": "E",
            "--failure-words": 'Leckage --suspension-words "*"',
        },
        ["1100.5", "2400+", "900"],
    ),
    "unknown count": (
        "Hours,Status,Anzahl\n100,F,2\n250,F,3\n400,S,10",
        {"--count-column": "C"},
        ["100 x2", "250 x3", "400+ x10"],
    ),
    "dashes for units, and a stray full stop": (
        "Serial,TSN,Reason\n,-,\nA,11,Leak.\nB,24,NFF\nC,9,Leak",
        {"--failure-words": "Leak"},
        ["11", "24+", "9"],
    ),
    "labour hours": (
        "Work order,Asset,Date,Actual hours,Work type\n1,A,2021-01-01,3,Breakdown\n2,A,2021-01-11,2.5,Breakdown",
        {"--time-column": "none", "--as-of": "2021-01-15"},
        ["10", "4+"],
    ),
    "group size": ("Hours,Status,Group size\n100,F,2\n400,S,20", {"--count-column": "C"}, ["100 x2", "400+ x20"]),
    "specimens": ("Specimen,Cycles,Status\n3,100,F\n7,250,F\n12,400,S", {}, ["100", "250", "400+"]),
    "excluded": ("Hours,Status,Include\n11,F,Y\n30,S,Y\n20,F,N", {"--cancelled-rows": "leave-out"}, ["11", "30+"]),
    "no fault found": (
        "Hours,Status,Shop result\n11,F,Leak\n20,F,NFF",
        {"--status-column": "C", "--failure-words": 'Leak --suspension-words "*"'},
        ["11", "20+"],
    ),
    "unequal use": (
        "Installed,Removed,Hours per day,Status\n2021-01-01,2021-02-01,8,F\n2021-01-01,2021-03-01,24,F",
        {"--other-columns": "ignore"},
        ["31", "59"],
    ),
    "dates as numbers": ("Asset,Actual finish,Status\nA,44197,F\nA,44207,F", {"--as-of": "2021-01-15"}, ["10", "4+"]),
    "row numbers": ("Lfd,Hours,Status\n1,100,F\n2,250,F\n3,400,S", {}, ["100", "250", "400+"]),
    "claims": (
        CLAIMS,
        {"--removed-column": "C --time-column none", "--as-of": "2021-12-31"},
        ["50", "195", "333+", "305+"],
    ),
    "warranty": (WARRANTY, {"--total-rows": "leave-out"}, RETURNS),
    "cumulative warranty": (CUMULATIVE, {"--returns-are": "cumulative"}, RETURNS),
    "months in service": ("Build,Volume,1 MIS,2 MIS,3 MIS\nA,1000,2,4,5\nB,1200,3,4,\nC,900,1,,", {}, RETURNS),
    "german warranty": (
        "Monat;Stück;Feb 21;Mrz 21;Apr 21\nJan 21;1.000;2;4;5\nFeb 21;1.200;;3;4\nMrz 21;900;;;1",
        {"--decimal": "comma"},
        RETURNS,
    ),
    "makes apart": (MAKES, {"--kinds": "apart", "--part": "Acme"}, ["100", "150+"]),
    "makes pooled": (MAKES, {"--kinds": "pool"}, ["100", "150+", "900", "120"]),
    "makes of one part": (PART_AND_MAKE, {"--kinds": "apart", "--part": '"Pump, Bolt"'}, ["20", "30+"]),
    "unlike sites": (
        SITES.format(90, 110, 150, 130),
        {"--kinds": "apart", "--part": "B"},
        ["900", "1100", "1500+", "1300"],
    ),
    "like sites": (SITES.format(9, 11, 15, 13), {}, ["100", "120", "150+", "135", "90", "110", "150+", "130"]),
}
