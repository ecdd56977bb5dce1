"""HTML without the white space that formatting a template adds, and that a browser ignores."""

import re

BLOCKS = r"(?:div|p|li|dt|dd|td|th|h\d|option|button|label|summary)"
INSIDE_BLOCK = re.compile(rf"(<{BLOCKS}\b[^>]*>) | (?=</{BLOCKS}>)")


def compact(html):
    """So that a sentence is found, or proved absent, wherever its template's lines break."""
    pieces = re.split(r"(<textarea.*?</textarea>|<pre.*?</pre>)", html, flags=re.DOTALL)
    for place in range(0, len(pieces), 2):
        words = re.sub(r"\n[ \n]*| [ \n]+", " ", pieces[place]).replace(" >", ">")
        pieces[place] = INSIDE_BLOCK.sub(r"\1", words)
    return "".join(pieces)
