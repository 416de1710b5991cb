"""Opens reports in Chromium, at a phone's and a desktop's width."""
import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import pcl_ia
from shapes import MOTION, lump, moved

BROWSER = shutil.which("chromium")
NAME = "<img src=x onerror=alert(1)>" + 12 * "long_name_" + ".pcd"
# A frame, because a headless window cannot be as narrow as a phone.
PROBE = """<script>
onload = async () => {
  const pages = [];
  for (const frame of document.querySelectorAll("iframe")) {
    const page = frame.contentDocument;
    const pictures = [...page.querySelectorAll("image")].map(image => new Promise(done => {
      const picture = new Image();
      picture.onload = picture.onerror = () => done(picture.naturalWidth);
      picture.src = image.getAttribute("href");
    }));
    pages.push({overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
                widths: await Promise.all(pictures), text: page.body.innerText, injected: page.images.length});
  }
  document.body.textContent = JSON.stringify(pages);
};
</script>"""


class Browser(unittest.TestCase):
    def test_reports_fit_the_screen_and_show_their_pictures_and_names(self):
        scans = [lump(5000, 1), moved(MOTION, lump(5000, 2)), lump(5000, 3)]
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            pcl_ia.align(*scans[:2], report=folder / "pair.html", names=[NAME, "b"])
            pcl_ia.align_all(scans, report=folder / "set.html", names=[NAME, "b", "c"])
            frames = [f'<iframe width={width} srcdoc="{html.escape((folder / name).read_text())}"></iframe>'
                      for name in ("pair.html", "set.html") for width in (360, 1200)]
            (folder / "probe.html").write_text("<meta charset=utf-8>" + PROBE + "".join(frames))
            shown = subprocess.run(
                [BROWSER, "--headless", "--disable-gpu", "--no-first-run", "--disable-background-networking",
                 "--disable-component-update", "--disable-sync", f"--user-data-dir={folder / 'profile'}",
                 *["--no-sandbox"] * (os.geteuid() == 0), "--virtual-time-budget=10000", "--dump-dom",
                 (folder / "probe.html").as_uri()], capture_output=True, text=True, check=True, timeout=120).stdout
        pages = json.loads(html.unescape(re.search("<body>(.*)</body>", shown, re.DOTALL)[1]))
        self.assertEqual([page["widths"] for page in pages], 2 * [5 * [720]] + 2 * [2 * [1000]])
        for page in pages:
            self.assertEqual((page["overflow"], page["injected"]), (0, 0))
            self.assertIn(NAME, page["text"])


if __name__ == "__main__":
    if BROWSER is None:
        print("Skipped: there is no chromium")
        sys.exit(77)
    unittest.main()
