"""Requests to S3: retried, with errors in plain words, and with writes made on a condition."""

import logging
import shutil
import uuid
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import boto3
import tenacity
import urllib3
from botocore import exceptions as faults
from botocore.config import Config

from railuse.errors import RailuseError
from railuse.lake.storage import OvertakenError, Version
from railuse.settings.storage import BucketPath

PART_BYTES = 64 << 20  # S3 takes parts of 5 MiB to 5 GiB,
MOST_PARTS = 10_000  # and this many of them
PAGE_KEYS = 1000
FIRST_PATIENCE_S = 4  # with a store that has never answered
ABSENT = ""  # the ETag of a file that must not exist yet
CONFLICT = "ConditionalRequestConflict"
TRANSIENT_CODES = {"SlowDown", "RequestTimeout", CONFLICT, "OperationAborted"}
MISSING = {"404", "NoSuchKey", "NotFound", "NoSuchUpload"}
BAD_KEYS = {"InvalidAccessKeyId", "SignatureDoesNotMatch", "ExpiredToken", "InvalidToken"}
BROKEN = (
    faults.ConnectionError,
    faults.HTTPClientError,
    faults.IncompleteReadError,
    faults.FlexibleChecksumError,
    urllib3.exceptions.HTTPError,
)

Reply = dict[str, Any]
Result = TypeVar("Result")
requests: Counter[str] = Counter()  # by operation, with the bytes of files, for the benchmark


def code_of(error: BaseException) -> str:
    return error.response["Error"].get("Code", "") if isinstance(error, faults.ClientError) else ""


def is_transient(error: BaseException) -> bool:
    if not isinstance(error, faults.ClientError):
        return isinstance(error, BROKEN)
    if (error.operation_name, code_of(error)) == ("CompleteMultipartUpload", CONFLICT):
        return False  # S3 wants the whole upload begun again
    status = error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0)
    return code_of(error) in TRANSIENT_CODES or status in (408, 429, 500, 502, 503, 504)


def condition(etag: str | None) -> dict[str, str]:
    return {} if etag is None else {"IfMatch": etag} if etag else {"IfNoneMatch": "*"}


class Client:
    """One place in a bucket. A missing key raises FileNotFoundError; a failed condition, OvertakenError."""

    def __init__(self, place: BucketPath, patience_s: float) -> None:
        self.place, self.patience_s, self.answered = place, patience_s, False
        logging.getLogger("botocore").setLevel(logging.WARNING)  # at DEBUG it logs each signed header
        # Retries are ours, since botocore's do not cover a body that breaks off.
        config = Config(retries={"total_max_attempts": 1}, connect_timeout=5, read_timeout=30)
        try:
            self.s3 = boto3.session.Session().client("s3", config=config)
        except (faults.BotoCoreError, ValueError) as error:
            raise RailuseError(
                f"{place}: the AWS_* variables cannot be used ({type(error).__name__})."
            ) from None

    def retried(self, action: Callable[[], Result]) -> Result:
        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception(is_transient),
            stop=lambda state: (
                (state.seconds_since_start or 0)
                >= (self.patience_s if self.answered else min(self.patience_s, FIRST_PATIENCE_S))
            ),
            wait=tenacity.wait_random_exponential(multiplier=0.1, max=5),
            reraise=True,
        )
        try:
            return retrying(action)
        except (faults.BotoCoreError, faults.ClientError, *BROKEN) as error:
            raise self.explained(error) from None

    def explained(self, error: Exception) -> Exception:
        """Never in the store's own words, which can repeat the key's id."""
        code = code_of(error)
        if code in MISSING:
            return FileNotFoundError()
        if code in ("PreconditionFailed", "412", CONFLICT):
            return OvertakenError(f"{self.place}: another worker changed a file meanwhile. Run it again.")
        if isinstance(error, faults.NoCredentialsError | faults.PartialCredentialsError):
            cause = "no credentials were found. Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
        elif code in BAD_KEYS or code in ("AccessDenied", "403"):
            cause = f"the store refused the credentials ({code}). Check the AWS_* variables, and their rights"
        elif code == "NoSuchBucket":
            cause = f"there is no bucket {self.place.bucket}. Make it, or check its name"
        elif code == "NotImplemented":
            cause = "the store lacks part of S3, such as conditional writes, that railuse needs"
        elif is_transient(error):
            host = urllib3.util.parse_url(self.s3.meta.endpoint_url).netloc
            cause = f"the store at {host} is down or cannot be reached ({code or type(error).__name__})"
        else:
            cause = f"the request failed ({code or type(error).__name__})"
        return RailuseError(f"{self.place}: {cause}.")

    def send(self, operation: str, key: str | None = None, **arguments: Any) -> Reply:
        requests[operation] += 1
        named = {} if key is None else {"Key": (self.place / key).key}
        try:
            reply = getattr(self.s3, operation)(Bucket=self.place.bucket, **named, **arguments)
        except faults.ClientError:
            self.answered = True
            raise
        self.answered = True
        return reply

    def call(self, operation: str, key: str | None = None, **arguments: Any) -> Reply:
        return self.retried(partial(self.send, operation, key, **arguments))

    def listing(self, folder: str) -> Iterator[tuple[str, Version]]:
        """Every file under a folder, however deep, by its key."""
        root, prefix = (f"{each.key}/".lstrip("/") for each in (self.place, self.place / folder))
        onward: dict[str, str] | None = {}
        while onward is not None:
            page = self.call("list_objects_v2", Prefix=prefix, MaxKeys=PAGE_KEYS, **onward)
            for file in page.get("Contents", []):
                if not file["Key"].endswith("/"):  # as consoles mark an empty folder
                    yield file["Key"].removeprefix(root), Version(file["Size"], file["ETag"])
            onward = {"ContinuationToken": page["NextContinuationToken"]} if page["IsTruncated"] else None

    def head(self, key: str) -> Reply:
        try:
            return self.call("head_object", key)
        except FileNotFoundError:
            return {"ETag": ABSENT, "Metadata": {}}

    def get(self, key: str, into: BinaryIO, **arguments: Any) -> Reply:
        def receive() -> Reply:
            into.seek(0)
            into.truncate()
            reply = self.send("get_object", key, **arguments)
            shutil.copyfileobj(reply["Body"], into, 1 << 20)
            if not key.endswith((".json", ".sql")) and "/leases/" not in key:
                requests["bytes of data read"] += reply["ContentLength"]
            return reply

        return self.retried(receive)

    def put(self, key: str, content: bytes | Path, over: str | None = None) -> str:
        """Write a file, if `over` is None or its present ETag, and give its new one."""
        mark = {"railuse-write": uuid.uuid4().hex}
        try:
            if isinstance(content, Path) and content.stat().st_size > PART_BYTES:
                return self.put_parts(key, content, over, mark)
            body = content.read_bytes() if isinstance(content, Path) else content
            return self.call("put_object", key, Body=body, Metadata=mark, **condition(over))["ETag"]
        except (OvertakenError, FileNotFoundError):
            # If the answer to a write was lost, the retry fails its condition against that very write.
            stored = self.head(key)
            if mark.items() <= {(name.lower(), value) for name, value in stored["Metadata"].items()}:
                return stored["ETag"]
            raise OvertakenError(
                f"{self.place / key}: another worker wrote it first. Run it again."
            ) from None

    def put_parts(self, key: str, file: Path, over: str | None, mark: dict[str, str]) -> str:
        size = max(PART_BYTES, -(-file.stat().st_size // MOST_PARTS))
        started = self.call("create_multipart_upload", key, Metadata=mark, ChecksumAlgorithm="CRC32")
        call = partial(self.call, key=key, UploadId=started["UploadId"])
        parts = []
        try:
            with file.open("rb") as stream:
                for number, body in enumerate(iter(partial(stream.read, size), b""), 1):
                    sent = call("upload_part", PartNumber=number, Body=body, ChecksumAlgorithm="CRC32")
                    parts.append(
                        {"PartNumber": number} | {n: sent[n] for n in ("ETag", "ChecksumCRC32") if n in sent}
                    )
            return call("complete_multipart_upload", MultipartUpload={"Parts": parts}, **condition(over))[
                "ETag"
            ]
        except BaseException:
            with suppress(faults.BotoCoreError, faults.ClientError):  # parts that are left behind are billed
                self.send("abort_multipart_upload", key, UploadId=started["UploadId"])
            raise
