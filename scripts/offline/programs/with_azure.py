import os
import sys
from datetime import datetime, timedelta, timezone

from azure.core.exceptions import ResourceExistsError
from azure.storage.blob import BlobSasPermissions, BlobServiceClient, generate_blob_sas
from photoshop import render

service = BlobServiceClient.from_connection_string(os.environ["AZURE_STORAGE_CONNECTION_STRING"])
container = service.create_container("art")


def signed(blob, permission):
    expiry = datetime.now(timezone.utc) + timedelta(hours=1)
    key = service.credential.account_key
    sas = generate_blob_sas(blob.account_name, "art", blob.blob_name, account_key=key, permission=permission, expiry=expiry)
    return f"{blob.url}?{sas}"


for name in sys.argv[1:]:
    template, result = (container.get_blob_client(key) for key in (f"templates/{name}", f"done/{name}.png"))
    with open(name, "rb") as data:
        template.upload_blob(data)
    url = signed(result, BlobSasPermissions(create=True, write=True))
    render(signed(template, BlobSasPermissions(read=True)), {"url": url, "storageType": "azure"})
    for blob, path in ((result, f"downloads/{name}.png"), (template, f"downloads/{name}")):
        with open(path, "wb") as file:
            blob.download_blob().readinto(file)

# The other calls.
more = service.create_container("more")
blob = more.upload_blob("a b+c/ü&.txt", b"0123456789", validate_content=True)
assert blob.download_blob(offset=2, length=3).readall() == b"234"
assert more.upload_blob("empty", b"").download_blob().readall() == b""
more.get_blob_client("copy").start_copy_from_url(blob.url)
assert [(each.name, each.size) for each in more.list_blobs()] == [(blob.blob_name, 10), ("copy", 10), ("empty", 0)]
assert [each.name for each in service.list_containers()] == ["art", "more"]
try:
    blob.upload_blob(b"again")
    sys.exit("A blob was overwritten unasked")
except ResourceExistsError:
    blob.delete_blob()
assert not blob.exists()
