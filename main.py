"""Start ctasep from a checkout. The installed `ctasep` command does the same."""

from ctasep_gui import main

if __name__ == "__main__":
    main()
