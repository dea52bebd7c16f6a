"""Published figures and known answers, set beside what this program finds."""
