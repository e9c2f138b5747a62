// Photoshop has two names for its older terms: files hold the four-character code, and ActionJSON the long name.

const TERMS = `
A   =a,Absl=absolute,AdjL=adjustmentLayer,Adjs=adjustment,Algn=align,Alg =alignmentType,Amnt=amount,Angl=angle
Annt=antiAliasType,Anno=antiAliasNone,AnCr=antiAliasCrisp,AnSt=antiAliasStrong,AnSm=antiAliasSmooth,AntA=antiAlias
As  =as,At  =at,AtKr=autoKern,Axis=axis,B   =b,Back=back,BanW=blackAndWhite,Bcbc=bicubic,Bckg=background
BckC=backgroundColor,BckL=backgroundLayer,Bckw=backwardEnum,BgnR=beginRamp,BgnS=beginSustain,Bl  =blue,Blck=black
Blks=blacks,BlnM=blendMode,Blnr=bilinear,Blr =blurEvent,BlrM=blurMore,Bls =blues,BrgC=brightnessEvent,Brgh=brightness
BRPx=bottomRightPixelColor,Bsln=baselineShift,Btom=bottom,Bttm=bottomEnum,ChMx=channelMatrix,Chnl=channel
ChnM=channelMixer,Clr =color,ClrB=colorBalance,ClrC=colorCorrection,Clrs=colors,Clrt=colorStop,Clrz=colorize
ClSz=cellSize,Cmps=composite,CMYC=CMYKColorClass,CMYM=CMYKColorMode,CnsP=constrainProportions,Cnst=constant
Cntr=center,CnvM=convertMode,CnvS=canvasSize,Crop=crop,Crv =curve,CrvA=curvesAdjustment,Crvs=curves,CstS=customStops
Cyn =cyan,Cyns=cyans,Dcmn=document,Dlt =delete,Dnst=density,Dplc=duplicate,Dpth=depth,Dstn=distance,Dthr=dither
Embs=emboss,EndR=endRamp,EndS=endSustain,EQlt=extendedQuality,Exps=exposure,Flip=flip,FltI=flattenImage,FntN=fontName
FntS=fontStyleName,From=from,Frnt=front,Frst=first,Frwr=forwardEnum,FTcs=freeTransformCenterState,getd=get
GdMp=gradientMapClass,Gmm =gamma,Grad=gradient,Grdn=gradientClassEvent,GrMp=gradientMapEvent,Grn =grain,Grns=greens
GrpL=groupEvent,Grsc=grayscale,Grup=group,Gry =gray,Grys=grayscaleMode,GsnB=gaussianBlur,H   =hue,Hd  =hide
HghL=highlightLevels,HghP=highPass,Hght=height,Hrzn=horizontal,HSBC=HSBColorClass,Hst2=hueSatAdjustmentV2
HStr=hueSaturation,Idnt=ID,ImgS=imageSize,In  =in,Inpt=input,Intr=interfaceIconFrameDimmed,Invr=invert,JstA=justifyAll
LbCl=labColor,LbCM=labColorMode,LclR=localRange,Lctn=location,Ldng=leading,Left=left,Lght=lightness,Lmnc=luminance
Lnkd=linked,Lvl =level,LvlA=levelsAdjustment,Lvls=levels,Lyr =layer,LyrI=layerID,Md  =mode,Mdn =median,Mdpn=midpoint
MdtL=midtoneLevels,Mgnt=magenta,Mk  =make,MkVs=makeVisible,Mnch=monochromatic,Mpng=mapping,Msc =mosaic,Msk =mask
Mthd=method,MtnB=motionBlur,Nm  =name,Nrml=normal,Nrst=nearestNeighbor,Ntrl=neutrals,Nw  =new,Nxt =next,Ofst=offset
Opct=opacity,Ordn=ordinal,Ornt=orientation,Otpt=output,Pht3=photoshop35Format,Plc =placeEvent,PNGF=PNGFormat,Pnt =paint
Prpr=property,PrsL=preserveLuminosity,Prvs=previous,Pstn=position,Pstr=posterization,Qcsa=QCSAverage,Rctn=rectangle
Rd  =red,Rds =radius,RGBC=RGBColor,RGBM=RGBColorMode,Rght=right,Rltv=relative,Rslt=resolution,Rtte=rotateEventEnum
Rvrs=reverse,setd=set,ShdL=shadowLevels,ShrM=sharpenMore,Shrp=sharpen,Shw =show,SlcC=selectiveColor,slct=select
Strt=saturation,Sz  =size,T   =to,TEXT=char,Thrs=thresholdClassEvent,Thsh=threshold,Top =top,TpLf=topLeftPixelColor
Trck=tracking,Trgt=targetEnum,Trnf=transform,Trns=transparency,TrnS=transferSpec,Txt =textKey,TxLr=textLayer
TxtC=textClickPoint,TxtS=textStyle,Txtt=textStyleRange,Type=type,Undl=underline,Ungr=ungroup,UnsM=unsharpMask
Usng=using,Vrsn=version,VrtS=verticalScale,HrzS=horizontalScale,Vrtc=vertical,Vsbl=visible,Wdth=width,Wht =white
Whts=whites,Yllw=yellow,Ylw =yellowColor,Ylws=yellows
#Ang=angleUnit,#Mlm=millimetersUnit,#Nne=noneUnit,#Pnt=pointsUnit,#Prc=percentUnit,#Pxl=pixelsUnit,#Rlt=distanceUnit
#Rsl=densityUnit`
  .trim()
  .split(/[,\n]/)
  .map((entry) => [entry.slice(0, 4), entry.slice(5)] as const);

/** Second names for a code. */
const SYNONYMS = { green: "Grn ", contrast: "Cntr", reds: "Rds ", magentas: "Mgnt" };

const NAMES = new Map(TERMS);
const CODES = new Map([...TERMS.map(([code, name]) => [name, code] as const), ...Object.entries(SYNONYMS)]);

export function nameOf(id: string): string {
  return NAMES.get(id) ?? id;
}

/** ActionJSON spells a code that has no long name with a dollar sign in front. */
export function codeOf(name: string): string {
  return CODES.get(name) ?? (name.length === 5 && name.startsWith("$") ? name.slice(1) : name);
}
