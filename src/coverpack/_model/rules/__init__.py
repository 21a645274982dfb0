"""One rule a file. To add one, subclass `Rule`, give a problem its keyword, and list it in the `RuleBook`."""
