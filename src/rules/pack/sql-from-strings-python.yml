title: SQL is built from a string
message: A value is pasted into this SQL, so whoever controls it can change the query. Pass it as a parameter, as in `execute("… WHERE id = %s", [user_id])`.
rationale: A parameter travels apart from the statement, and can never be read as SQL.
severity: high
class: security
mode: warn
verify: true
language: python
rule:
  regex: '(?is)^[fr]*["'']+\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
  any:
    - kind: string
      has: { kind: interpolation }
      regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*\{[a-z_]'
    - kind: binary_operator
      regex: '((=|<|>|(?i:like))\s*[''"]?%?["''`]|''%?["`])\s*\+\s*[a-z_]'
    - pattern: $SQL % $VALUES
      regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*%[s(]'
    - pattern: $SQL.format($$$)
      regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*\{'
examples:
  bad:
    - cursor.execute(f"SELECT * FROM users WHERE id = {user_id}")
    - cursor.execute("DELETE FROM users WHERE name = '%s'" % name)
    - cursor.execute("UPDATE users SET age = {}".format(age))
    - cursor.execute("SELECT * FROM users WHERE id = " + user_id)
  good:
    - cursor.execute("SELECT * FROM users WHERE id = %s", [user_id])
    - cursor.execute(f"SELECT * FROM {table} WHERE id = ?", [user_id])
