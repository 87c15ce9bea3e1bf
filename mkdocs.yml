site_name: roadbound
site_description: Worst-case travel times on road networks
strict: true
theme:
  name: readthedocs
  highlightjs: false
  navigation_depth: 2
hooks: [docs/api_pages.py]
exclude_docs: "*.py*"
markdown_extensions:
  - toc:
      permalink: true
      toc_depth: 3
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            filters: public
            separate_signature: true
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
nav:
  - index.md
  - Start:
      - tutorial.md
      - python.md
      - glossary.md
  - Inputs:
      - files.md
      - osm.md
      - sumo.md
      - gmns.md
      - tables.md
      - junctions.md
      - policies.md
  - Answers:
      - everyday.md
      - blocking.md
      - compare.md
  - Method:
      - model.md
      - solver.md
      - linear.md
      - evidence.md
      - performance.md
  - Look up:
      - reference.md
      - api.md
