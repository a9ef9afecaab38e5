title: SQL is built from a string
message: A value is pasted into this SQL, so whoever controls it can change the query. Pass it as a parameter, as in `prepareStatement("… WHERE id = ?")`.
rationale: A parameter travels apart from the statement, and can never be read as SQL.
severity: high
class: security
mode: warn
verify: true
language: java
rule:
  any:
    - kind: binary_expression
      all:
        - regex: '(?is)^"+\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
        - regex: '((=|<|>|(?i:like))\s*[''"]?%?["''`]|''%?["`])\s*\+\s*[a-z_]'
    - kind: method_invocation
      all:
        - regex: '(?is)^String\.format\(\s*"+\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
        - regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*%s'
examples:
  bad:
    - statement.executeQuery("SELECT * FROM users WHERE name = '" + name + "'");
    - String sql = String.format("DELETE FROM users WHERE name = '%s'", name);
  good:
    - connection.prepareStatement("SELECT * FROM users " + "WHERE id = ?");
    - String sql = "SELECT * FROM users WHERE state = " + ACTIVE;
