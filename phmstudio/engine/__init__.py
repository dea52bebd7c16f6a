"""The simulation: draws → lives → timeline → ledger → prices → result."""
