import filecmp
import sys

import boto3
import requests
from photoshop import render

s3 = boto3.client("s3")

for name in sys.argv[1:]:
    template, result = f"templates/{name}", f"done/{name}.png"
    s3.upload_file(name, "art", template)
    source = s3.generate_presigned_url("get_object", Params={"Bucket": "art", "Key": template}, ExpiresIn=3600)
    url = s3.generate_presigned_url("put_object", Params={"Bucket": "art", "Key": result}, ExpiresIn=3600)
    render(source, {"url": url})
    s3.download_file("art", result, f"downloads/{name}.png")
    s3.download_file("art", template, f"downloads/{name}")

# The other calls. A large file is copied in parts.
more = boto3.resource("s3", region_name="eu-west-1").create_bucket(
    Bucket="more", CreateBucketConfiguration={"LocationConstraint": "eu-west-1"}
)
more.copy({"Bucket": "art", "Key": "templates/large.psd"}, "copy")
assert filecmp.cmp("large.psd", "storage/more/copy", shallow=False)
key = "a b+c/ü&.txt"
more.put_object(Key=key, Body=b"0123456789")
assert more.Object(key).get(Range="bytes=-3")["Body"].read() == b"789"
post = s3.generate_presigned_post("more", "posted")
assert requests.post(post["url"], data=post["fields"], files={"file": ("a", b"by form")}).status_code == 204
assert [each.key for each in more.objects.page_size(1)] == [key, "copy", "posted"]
expired = s3.generate_presigned_url("get_object", Params={"Bucket": "more", "Key": key}, ExpiresIn=-5)
assert "Request has expired" in requests.get(expired).text
more.objects.all().delete()
try:
    s3.get_object(Bucket="more", Key=key)
    sys.exit("A deleted object was found")
except s3.exceptions.NoSuchKey:
    more.delete()
