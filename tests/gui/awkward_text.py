"""These markings and names are hard to print."""

LONG = "SECRET//" + "COMPARTMENT/" * 18 + "/NOFORN"
AWKWARD = "Pump \x00\x07\x1b\uffff " + "🚀" * 30
NO_FONT = "\u0378"  # Unicode has not assigned it
