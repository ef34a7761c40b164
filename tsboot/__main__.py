"""``python -m tsboot`` is the ``tsboot`` command."""

from tsboot.cli.main import main

if __name__ == "__main__":
    main(prog_name="tsboot")
