version: "2"

linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - intrange
    - nilerr
    - revive
    - unconvert
    - unparam
  exclusions:
    presets:
      - std-error-handling
    rules:
      # avo's instructions read as assembly only when they are imported with a dot.
      - path: _asm/
        text: dot.imports

formatters:
  enable:
    - gofmt
