/** The hosts of the Photoshop API and of its tokens, which the mock stands for. */
export const ADOBE_HOSTS: readonly string[] = ["photoshop-api.adobe.io", "image.adobe.io", "ims-na1.adobelogin.com"];
