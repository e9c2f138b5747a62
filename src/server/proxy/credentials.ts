import { generateKeyPairSync } from "node:crypto";
import { IDENTITY_PATH, STAND_IN_KEY } from "../stores/azure-access.js";

// What the stores' libraries look for in the environment. The stand-ins take any credentials, but the libraries make no
// call without some, and search for a cloud machine's metadata service when they find none.

const NAME = "standin";

type Variables = Record<string, string>;

/** The variables, unless the environment has one of them, or one of the `others` that take their place. */
function unlessSet(variables: Variables, ...others: string[]): Variables {
  return [...Object.keys(variables), ...others].some((name) => process.env[name]) ? {} : variables;
}

/** Google's libraries sign their token requests and their URLs, so the key must be a real one. */
function serviceAccount(): string {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return JSON.stringify({
    type: "service_account",
    project_id: NAME,
    private_key_id: NAME,
    private_key: privateKey.export({ type: "pkcs8", format: "pem" }),
    client_email: `${NAME}@${NAME}.iam.gserviceaccount.com`,
    client_id: "0",
    token_uri: "https://oauth2.googleapis.com/token",
  });
}

function azureCredentials(): Variables {
  const { AZURE_STORAGE_ACCOUNT_NAME, AZURE_STORAGE_ACCOUNT } = process.env;
  const account = AZURE_STORAGE_ACCOUNT_NAME || AZURE_STORAGE_ACCOUNT || NAME;
  const connection = `DefaultEndpointsProtocol=https;AccountName=${account};AccountKey=${STAND_IN_KEY};EndpointSuffix=core.windows.net`;
  return {
    ...unlessSet({ AZURE_STORAGE_CONNECTION_STRING: connection }),
    ...unlessSet({ AZURE_STORAGE_ACCOUNT_NAME: account }),
    ...unlessSet({ AZURE_STORAGE_ACCOUNT: account }),
    ...unlessSet({ AZURE_STORAGE_ACCOUNT_KEY: STAND_IN_KEY, AZURE_STORAGE_KEY: STAND_IN_KEY }),
    // A managed identity is asked for here, in place of the metadata service.
    IDENTITY_ENDPOINT: `https://${NAME}.blob.core.windows.net${IDENTITY_PATH}`,
    IDENTITY_HEADER: NAME,
  };
}

/** `write` keeps a file for as long as the proxy runs, and gives its path. */
export function standInCredentials(write: (name: string, content: string) => string): Variables {
  const region = process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || "us-east-1";
  const hasGoogleKey = Boolean(process.env.GOOGLE_APPLICATION_CREDENTIALS);
  return {
    ...unlessSet({ AWS_ACCESS_KEY_ID: NAME, AWS_SECRET_ACCESS_KEY: NAME }, "AWS_PROFILE"),
    ...unlessSet({ AWS_REGION: region }),
    ...unlessSet({ AWS_DEFAULT_REGION: region }),
    AWS_EC2_METADATA_DISABLED: "true",
    ...azureCredentials(),
    ...(!hasGoogleKey && { GOOGLE_APPLICATION_CREDENTIALS: write("service-account.json", serviceAccount()) }),
    ...unlessSet({ GOOGLE_CLOUD_PROJECT: NAME }, "GCLOUD_PROJECT", "GOOGLE_APPLICATION_CREDENTIALS"),
    METADATA_SERVER_DETECTION: "none",
    NO_GCE_CHECK: "true",
    ...unlessSet({ DROPBOX_ACCESS_TOKEN: NAME }),
  };
}
