title: A secret is written to the log
message: This logs a value whose name says that it is a secret. Leave it out, or log only whether it is set.
rationale: Logs are kept longer and read by more people than the secrets in them should be.
severity: high
class: security
mode: warn
verify: true
languages: [typescript, javascript, python, go, java, ruby, rust]
# A logging call, then the name either as an argument or between the braces of an interpolation.
pattern: '(\b(console|s?log|_?logger|logging)(\.\w+)*\.(log|trace|debug|info|warn|warning|error|fatal|print)(f|ln)?[( ]|\b(trace|debug|info|warn|error)!\()((("[^"]*"|''[^'']*''|`[^`]*`|\([^()]*\)|[^"''`()])*[,+%{:]\s*)?[\w.@]*(password|passwd|secret|(api|secret|private)_?key|(access|refresh|auth|session|api)_?token)\s*[,+)}]|.*\{[\w.@]*(password|passwd|secret|(api|secret|private)_?key|(access|refresh|auth|session|api)_?token)\})'
flags: i
examples:
  bad:
    - console.log("Signing in", user.name, user.password);
    - logger.info(f"Calling with {api_key}")
    - log.Printf("token is %s", cfg.AccessToken)
    - LOG.debug("Secret is " + clientSecret);
  good:
    - logger.info("Wrong password, try again");
    - console.log("Key", mask(apiKey), password.length);
    - logger.debug("Set?", !!password, tokenCount);
