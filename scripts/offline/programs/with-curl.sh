set -euo pipefail
call() { curl --silent --show-error --fail "$@"; }
field() { sed -E "s/.*\"$1\":\"([^\"]+)\".*/\1/"; }

bucket=https://art.s3.eu-west-1.amazonaws.com
signed=(--aws-sigv4 aws:amz:eu-west-1:s3 --user "$AWS_ACCESS_KEY_ID:$AWS_SECRET_ACCESS_KEY")

# presign METHOD KEY: version 2 of the signature, which a shell can make.
presign() {
  local expires=$(($(date +%s) + 3600))
  local signature=$(printf '%s\n\n\n%s\n/art/%s' "$1" "$expires" "$2" |
    openssl dgst -sha1 -hmac "$AWS_SECRET_ACCESS_KEY" -binary | base64 | sed 's/+/%2B/g; s/\//%2F/g; s/=/%3D/g')
  echo "$bucket/$2?AWSAccessKeyId=$AWS_ACCESS_KEY_ID&Expires=$expires&Signature=$signature"
}

token=$(call https://ims-na1.adobelogin.com/ims/token/v3 \
  -d "grant_type=client_credentials&client_id=$CLIENT_ID&client_secret=$CLIENT_SECRET" | field access_token)
adobe=(-H "Authorization: Bearer $token" -H "x-api-key: $CLIENT_ID")

for name in "$@"; do
  call "${signed[@]}" --upload-file "$name" "$bucket/templates/$name"
  job='{"image": {"source": {"url": "'$(presign GET "templates/$name")'"}},
    "outputs": [{"destination": {"url": "'$(presign PUT "done/$name.png")'"}, "mediaType": "image/png", "width": 300}]}'
  status_url=$(call "${adobe[@]}" --json "$job" https://photoshop-api.adobe.io/v2/create-composite | field statusUrl)
  until call "${adobe[@]}" "$status_url" | grep -qE '"(succeeded|failed)"'; do sleep 0.1; done
  call "${signed[@]}" "$bucket/done/$name.png" --output "downloads/$name.png"
  call "${signed[@]}" "$bucket/templates/$name" --output "downloads/$name"
done
