from greenroute.cli import command

command()
