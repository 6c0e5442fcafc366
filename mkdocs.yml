site_name: extremal
site_description: Exact vertices of polyhedra and solutions of complementarity problems
theme:
  name: readthedocs
  navigation_depth: 2
exclude_docs: |
  *.py
  *.sh
  __pycache__/
validation:
  omitted_files: warn
  anchors: warn
hooks: [docs/api_hook.py]
markdown_extensions:
  - toc:
      permalink: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            inherited_members: true
            members_order: source
            filters: ["!^_"]
            docstring_options:
              warnings: false

nav:
  - Home: index.md
  - Start:
      - installing.md
      - Polyhedra: tutorials/polyhedra.md
      - LCPs: tutorials/lcps.md
      - Games: tutorials/games.md
      - Optimisation: tutorials/optimisation.md
      - coming-from.md
  - Polyhedra:
      - polyhedra.md
      - operations.md
      - rounded-data.md
      - engines.md
  - Complementarity:
      - lcp.md
      - solution-sets.md
      - classes.md
      - structure.md
  - Games and optimisation:
      - games.md
      - lp.md
      - optimisation.md
  - Reference:
      - api.md
      - command.md
      - formats.md
      - numbers.md
      - long-runs.md
      - pictures.md
      - verify.md
  - Benchmarks:
      - benchmarks/enumeration.md
      - benchmarks/operations.md
      - benchmarks/complementarity.md
      - benchmarks/lcp.md
      - benchmarks/classes.md
      - benchmarks/quadratic.md
      - benchmarks/cluster.md
  - Project:
      - contributing.md
