"""One module for each section of the page. Its `blocks(edition, lang)` yields what the section shows."""
