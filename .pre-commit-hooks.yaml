# These two have Cargo build datalogo from this repository.
- id: datalogo-check
  name: datalogo check
  description: Lint datalog° programs.
  entry: datalogo check
  language: rust
  files: '(?i)\.dlo$'
  # It is parallel itself, and one call reports a shared import's fault once.
  require_serial: true
- id: datalogo-fmt
  name: datalogo fmt
  description: Format datalog° programs.
  entry: datalogo fmt
  language: rust
  files: '(?i)\.dlo$'

# These two have pip build datalogo from this repository, with the versions in Cargo.lock, which `language: rust` ignores.
- id: datalogo-check-locked
  name: datalogo check
  description: Lint datalog° programs.
  entry: datalogo check
  language: python
  files: '(?i)\.dlo$'
  require_serial: true
- id: datalogo-fmt-locked
  name: datalogo fmt
  description: Format datalog° programs.
  entry: datalogo fmt
  language: python
  files: '(?i)\.dlo$'

# These two run the datalogo on the PATH.
- id: datalogo-check-system
  name: datalogo check
  description: Lint datalog° programs with the installed datalogo.
  entry: datalogo check
  language: system
  files: '(?i)\.dlo$'
  require_serial: true
- id: datalogo-fmt-system
  name: datalogo fmt
  description: Format datalog° programs with the installed datalogo.
  entry: datalogo fmt
  language: system
  files: '(?i)\.dlo$'
