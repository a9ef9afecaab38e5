title: SQL is built from a string
message: A value is pasted into this SQL, so whoever controls it can change the query. Pass it as a parameter, as in `where("id = ?", id)`.
rationale: A parameter travels apart from the statement, and can never be read as SQL.
severity: high
class: security
mode: warn
verify: true
language: ruby
rule:
  kind: string
  regex: '((=|<|>|(?i:like))\s*[''"]?|'')%*#\{[a-z_@]'
  not: { regex: 'quote|sanitize|\.to_i' }
  any:
    - regex: '(?is)^"\s*(select\s.*\bfrom\s|insert\s+into\s|update\s+\S+\s+set\s|delete\s+from\s)'
    - inside:
        kind: argument_list
        inside: { kind: call, has: { field: method, regex: "^(where|having)$" } }
      nthChild: 1
examples:
  bad:
    - User.where("name = '#{params[:name]}'")
    - |
      db.execute("DELETE FROM users WHERE id = #{id}")
  good:
    - User.where("name LIKE ?", "%#{name}%")
    - |
      db.execute("DELETE FROM users WHERE id = #{db.quote(id)}")
    - |
      puts "total = #{total}"
