title: decisionbook
author: the decisionbook developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, my-book, node_modules, src, tests]

# Papermill runs the notebooks: Jupyter Book would exit 0 after a crash, and miss edits to src/.
execute:
  execute_notebooks: "off"

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  extra_extensions: [decisionbook.site.sphinx_extension, sphinx.ext.viewcode]
  config:
    add_module_names: false
    autodoc_typehints: none
    autodoc_member_order: bysource
    default_role: literal
    bibtex_reference_style: author_year
    html_css_files: [book.css, live.css, print.css]
    html_js_files: [book.js]
    html_static_path: [book/_static]
    myst_heading_anchors: 3
    templates_path: [book/_templates]
    toc_object_entries: false
    html_theme_options:
      navbar_persistent: []  # the sidebar has the search field
