"""Version 2 of the service: also gives a secret back to whoever knows its name."""
from keeper import Keeper, serve


class Giver(Keeper):
    def do_GET(self) -> None:
        if self.file().exists():
            self.reply(self.file().read_bytes())
        else:
            self.send_error(404)


serve(Giver)
