"""Bytes to text."""

from pathlib import Path


def read_bytes(path: Path) -> bytes:
    return path.read_bytes()


def decode(data: bytes, file: str) -> tuple[str, str]:
    return data.decode("utf-8-sig"), ""
