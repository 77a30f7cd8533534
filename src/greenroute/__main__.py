from greenroute.cli import main

raise SystemExit(main())
