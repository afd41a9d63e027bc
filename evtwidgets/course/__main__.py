"""`python -m evtwidgets.course` is the `evtwidgets` command."""

from evtwidgets.course.command import main

raise SystemExit(main())
