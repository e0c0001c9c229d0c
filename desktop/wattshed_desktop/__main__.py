from wattshed_desktop.launch import main

if __name__ == "__main__":
    raise SystemExit(main())
