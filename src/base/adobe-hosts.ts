export const ADOBE_HOST = { v2: "photoshop-api.adobe.io", image: "image.adobe.io", tokens: "ims-na1.adobelogin.com" };

/** The hosts of the Photoshop API and of its tokens, which the mock stands for. */
export const ADOBE_HOSTS: readonly string[] = Object.values(ADOBE_HOST);
