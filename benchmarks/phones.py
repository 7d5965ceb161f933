"""An expert's phone without the browser: it speaks Streamlit's protocol to the real server, and runs the real page."""

import asyncio
from typing import Self

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

from pages.ui.access import COOKIE
from pages.ui.pulse import PATH, PHONE_SECONDS

_PATIENCE_SECONDS = 120


class Phone:
    def __init__(self, port: int, key: str) -> None:
        self._address, self._key = f"ws://127.0.0.1:{port}/_stcore/stream", key
        self._fields: dict[str, str] = {}
        self._entries: dict[str, str] = {}
        self._messages: list[str] = []
        self._page = ""
        self._port = port

    async def __aenter__(self) -> Self:
        cookie = {"Cookie": f"{COOKIE}={self._key}"}
        self._socket = await connect(
            self._address, additional_headers=cookie, proxy=None, max_size=None, open_timeout=_PATIENCE_SECONDS
        )
        self._tasks = [asyncio.create_task(work) for work in (self._read(), self._poll())]
        return self

    async def __aexit__(self, *_: object) -> None:
        for task in self._tasks:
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
        self._messages.clear()
        await self.rerun()

    async def is_told(self, words: str) -> None:
        """Wait for a message with `words` that has come since the last entry."""
        async with asyncio.timeout(_PATIENCE_SECONDS):
            while not any(words in message for message in self._messages):
                await asyncio.sleep(0.02)

    async def rerun(self) -> None:
        message = BackMsg()
        request = message.rerun_script
        request.page_script_hash = self._page
        request.SetInParent()
        for field, entry in self._entries.items():
            request.widget_states.widgets.add(id=field, string_value=entry)
        await self._socket.send(message.SerializeToString())

    async def _poll(self) -> None:
        asked = f"GET /{PATH} HTTP/1.0\r\nHost: 127.0.0.1\r\nCookie: {COOKIE}={self._key}\r\n\r\n"
        drawn = None
        while True:
            reader, writer = await asyncio.open_connection("127.0.0.1", self._port)
            writer.write(asked.encode())
            digest = (await reader.read()).partition(b"\r\n\r\n")[2]
            writer.close()
            if digest != drawn:
                drawn = digest
                await self.rerun()
            await asyncio.sleep(PHONE_SECONDS)

    async def _read(self) -> None:
        async for frame in self._socket:
            assert isinstance(frame, bytes)
            message = ForwardMsg.FromString(frame)
            element = message.delta.new_element
            if message.HasField("navigation"):
                self._page = message.navigation.page_script_hash
            elif element.HasField("text_input"):
                self._fields[element.text_input.label] = element.text_input.id
            elif element.HasField("alert"):
                self._messages.append(element.alert.body)
