import { ADOBE_HOSTS } from "../../base/adobe-hosts.js";
import { STORE_HOSTS, type StandIns } from "../../storage/stand-ins.js";

// A certificate authority can be limited only to whole domains. S3 has one for each region, beside Amazon's other services.

const S3_REGIONS = `
  af-south-1 ap-east-1 ap-east-2 ap-northeast-1 ap-northeast-2 ap-northeast-3 ap-south-1 ap-south-2 ap-southeast-1
  ap-southeast-2 ap-southeast-3 ap-southeast-4 ap-southeast-5 ap-southeast-6 ap-southeast-7 ca-central-1 ca-west-1
  eu-central-1 eu-central-2 eu-north-1 eu-south-1 eu-south-2 eu-west-1 eu-west-2 eu-west-3 il-central-1 me-central-1
  me-south-1 mx-central-1 sa-east-1 us-east-1 us-east-2 us-gov-east-1 us-gov-west-1 us-west-1 us-west-2`
  .trim()
  .split(/\s+/);

function s3Domains(): string[] {
  const own = [process.env.AWS_REGION ?? "", process.env.AWS_DEFAULT_REGION ?? ""];
  const regions = [...S3_REGIONS, ...own.filter((region) => /^[a-z\d-]+$/.test(region))];
  const regional = regions.flatMap((region) =>
    ["s3.", "s3-", "s3.dualstack.", "s3-fips."].map((start) => start + region),
  );
  const global = ["s3", "s3-external-1", "s3-accelerate", "s3-accelerate.dualstack"];
  return [...global, ...regional].map((name) => `${name}.amazonaws.com`);
}

/** The domains that hold the names that the proxy answers for. */
export function answeredDomains({ stores, forwarded }: StandIns): string[] {
  const patterns = [
    ...ADOBE_HOSTS,
    ...(stores ? [...s3Domains(), ...Object.values(STORE_HOSTS).flat()] : []),
    ...forwarded,
  ];
  return [...new Set(patterns.map((pattern) => pattern.toLowerCase().replace(/^\*\.|:\d+$/g, "")))];
}

export function liesInDomain(name: string, domain: string): boolean {
  return name === domain || name.endsWith(`.${domain}`);
}
