# Run this cell first. It installs the book's library if you lack it.
def install_library(wheel: str, sha256: str, address: str) -> None:
    """Use the copy that this notebook's file carries, or the site's."""
    import base64
    import contextlib
    import hashlib
    import importlib.metadata
    import importlib.util
    import json
    import site
    import subprocess
    import sys
    import tempfile
    import urllib.request
    from pathlib import Path

    def up_to_date() -> bool:
        for found in importlib.metadata.distributions(name="erosionlib"):
            have, need = (
                [int(n) for n in version.split(".") if n.isdigit()]
                for version in (found.version, wheel.split("-")[1])
            )
            clone = '"editable"' in (found.read_text("direct_url.json") or "")
            return clone or have >= need
        return False

    def content() -> bytes:
        for file in Path().glob("*.ipynb"):
            with contextlib.suppress(OSError, ValueError, LookupError, TypeError):
                data = base64.b64decode(json.loads(file.read_bytes())["metadata"]["erosionlib"]["wheel"])
                if hashlib.sha256(data).hexdigest() == sha256:
                    return data
        if Path(wheel).is_file():
            return Path(wheel).read_bytes()
        with contextlib.suppress(OSError, ValueError), urllib.request.urlopen(address, timeout=20) as reply:
            if (data := reply.read()).startswith(b"PK"):  # A login page is no wheel.
                return data
        raise ModuleNotFoundError(
            "This notebook needs erosionlib, and its file carries a copy. Put the .ipynb, as you\n"
            f"downloaded it, in {Path.cwd()} (in Colab, drag it to the Files pane), and run this cell\n"
            f"again. Or put there the file wheels/{wheel} of the book's site, and run:\n"
            f'%pip install "./{wheel}[notebooks]"'
        )

    with tempfile.TemporaryDirectory() as folder:
        wanted = [name for name in ("matplotlib", "anywidget") if not importlib.util.find_spec(name)]
        if not up_to_date():
            Path(folder, wheel).write_bytes(content())
            wanted = [f"{Path(folder, wheel)}[notebooks]"]
        if not wanted:
            return
        print("Installing. This can take a minute or two.", flush=True)
        if not importlib.util.find_spec("pip"):
            subprocess.run([sys.executable, "-m", "ensurepip"], capture_output=True)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", *wanted]
        result = subprocess.run(pip, capture_output=True, text=True, errors="replace")
    if result.returncode:
        raise RuntimeError(f"The library could not be installed. pip says:\n{result.stderr[-2000:]}")
    if site.ENABLE_USER_SITE:
        site.addsitedir(site.getusersitepackages())
    importlib.invalidate_caches()
    print("Done. If an explorer does not appear, save, reload this page and restart the kernel.")
