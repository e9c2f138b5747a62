#!/usr/bin/env bash
# Installs the stores' own libraries into build/, for run.mjs. Python and its libraries are conda-forge's builds.
set -euo pipefail
cd "$(dirname "$0")/../.."
mkdir -p build/sdks
npm install --prefix build/sdks --ignore-scripts --no-audit --no-fund --loglevel=error \
  @aws-sdk/{client-s3,lib-storage,s3-request-presigner,s3-presigned-post}@3 \
  @azure/storage-blob@12 @azure/identity@4 @google-cloud/storage@7 dropbox@10.34 @adobe/aio-lib-ims@7
[ -x build/python/bin/python ] ||
  micromamba create -y -q -p "$PWD/build/python" -c conda-forge python=3.12 boto3 azure-storage-blob requests >/dev/null
