"""An expert's phone without the browser: it speaks Streamlit's protocol to the real server, and runs the real page."""

import asyncio
from typing import Self

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from pages.ui.access import COOKIE

_PATIENCE_SECONDS = 120


class Phone:
    def __init__(self, port: int, key: str) -> None:
        self._address, self._key = f"ws://127.0.0.1:{port}/_stcore/stream", key
        self._fields: dict[str, str] = {}
        self._entries: dict[str, str] = {}
        self._messages: list[str] = []
        self._page = ""
        self._timers: dict[str, asyncio.Task[None]] = {}

    async def __aenter__(self) -> Self:
        cookie = {"Cookie": f"{COOKIE}={self._key}"}
        self._socket = await connect(
            self._address, additional_headers=cookie, proxy=None, max_size=None, open_timeout=_PATIENCE_SECONDS
        )
        self._reader = asyncio.create_task(self._read())
        await self.rerun()
        return self

    async def __aexit__(self, *_: object) -> None:
        for task in (self._reader, *self._timers.values()):
            task.cancel()
        await self._socket.close()

    async def field(self, label: str) -> str:
        """Wait for the field whose label contains `label`, and return its id."""
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not (found := [field for words, field in self._fields.items() if label in words]):
                await asyncio.sleep(0.02)
        return found[0]

    async def type(self, label: str, entry: str) -> None:
        self._entries[await self.field(label)] = entry
        await self.rerun()

    async def is_told(self, words: str) -> None:
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not any(words in message for message in self._messages):
                await asyncio.sleep(0.02)

    async def rerun(self, fragment: str = "") -> None:
        message = BackMsg()
        request = message.rerun_script
        request.page_script_hash, request.fragment_id, request.is_auto_rerun = self._page, fragment, bool(fragment)
        request.SetInParent()
        for field, entry in self._entries.items():
            request.widget_states.widgets.add(id=field, string_value=entry)
        await self._socket.send(message.SerializeToString())

    async def _poll(self, fragment: str, seconds: float) -> None:
        while True:
            await asyncio.sleep(seconds)
            await self.rerun(fragment)

    async def _read(self) -> None:
        async for frame in self._socket:
            assert isinstance(frame, bytes)
            message = ForwardMsg.FromString(frame)
            element = message.delta.new_element
            if message.HasField("navigation"):
                self._page = message.navigation.page_script_hash
            elif message.HasField("auto_rerun") and (fragment := message.auto_rerun.fragment_id) not in self._timers:
                self._timers[fragment] = asyncio.create_task(self._poll(fragment, message.auto_rerun.interval))
            elif element.HasField("text_input"):
                self._fields[element.text_input.label] = element.text_input.id
            elif element.HasField("alert"):
                self._messages.append(element.alert.body)
