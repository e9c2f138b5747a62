export { comparePictures, type PictureComparison, type PictureInput } from "./compare-pictures.js";
export { type MatchOptions, toMatchPicture } from "./matcher.js";
