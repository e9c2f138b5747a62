// Photoshop has two names for its older terms: files hold the four-character code, and ActionJSON the long name.

const TERMS = `
A   =a,Absl=absolute,Actn=action,AdBt=ADSBottoms,AdCH=ADSCentersH,AdCV=ADSCentersV,Add =add,AddT=addTo
AdjL=adjustmentLayer,Adjs=adjustment,AdLf=ADSLefts,AdRg=ADSRights,ADSt=alignDistributeSelector,AdTp=ADSTops
Al  =allEnum,Alg =alignmentType,Algn=align,AlpC=alphaChannelOptions,Amnt=amount,Anch=anchor,AnCr=antiAliasCrisp
Angl=angle,Anno=antiAliasNone,Annt=antiAliasType,AnSm=antiAliasSmooth,AnSt=antiAliasStrong,AntA=antiAlias,Aply=apply
AppI=applyImageEvent,ArSl=areaSelector,As  =as,ASet=actionSet,At  =at,AtKr=autoKern,AuCo=autoContrast,Auto=auto
Axis=axis,B   =b,Back=back,BanW=blackAndWhite,Bcbc=bicubic,BckC=backgroundColor,Bckg=background,BckL=backgroundLayer
Bckw=backwardEnum,BESl=bevelEmbossStyle,BESs=bevelEmbossStampStyle,BETE=matteTechnique,BgnR=beginRamp
BgnS=beginSustain,Bl  =blue,Blck=black,Blks=blacks,Blnd=blendRange,BlnM=blendMode,Blnr=bilinear,Blr =blurEvent
BlrM=blurMore,Bls =blues,Brdr=border,BrgC=brightnessEvent,Brgh=brightness,BRPx=bottomRightPixelColor,Brsh=brush
Bsln=baselineShift,Btom=bottom,Bttm=bottomEnum,bvlD=bevelDirection,bvlS=bevelStyle,bvlT=bevelTechnique,By  =by
BytO=byteOrder,capp=application,CBrn=colorBurn,CDdg=colorDodge,ChFX=chromeFX,ChMx=channelMatrix,Chnl=channel
ChnM=channelMixer,Ckmt=chokeMatte,Clar=clearEnum,Clcl=calculation,Clcn=calculationType,Cler=clearEvent,Clr =color
ClrB=colorBalance,ClrC=colorCorrection,ClrI=colorIndicates,Clrm=colorimetric,ClrR=colorRange,Clrs=colors
Clrt=colorStop,Clry=colorStopType,Clrz=colorize,Cls =close,ClSz=cellSize,Cmpr=compression,Cmps=composite
CMYC=CMYKColorClass,CMYM=CMYKColorMode,CnsP=constrainProportions,Cnst=constant,Cntc=contract,Cntg=contiguous
Cntn=continue,Cntr=center,CnvM=convertMode,CnvS=canvasSize,copy=copyEvent,CpFX=copyEffects,CpTL=copyToLayer,Cpy =copy
CpyM=copyMerged,CrnH=currentHistoryState,CrnT=currentToolOptions,Crop=crop,CrPt=curvePoint,Crv =curve
CrvA=curvesAdjustment,Crvs=curves,csel=selectionClass,CstS=customStops,CtrF=centeredFrame,CtTL=cutToLayer,cut =cut
Cyn =cyan,Cyns=cyans,Dcmn=document,Dfrn=difference,dlfx=disableLayerFX,Dlt =delete,Dmnd=diamond,Dnst=density
DocI=documentID,Dplc=duplicate,Dpth=depth,Drkn=darken,DrSh=dropShadow,Dslv=dissolve,DstB=destBlackMin
Dstl=destBlackMax,Dstn=distance,Dstt=desaturate,DstW=destWhiteMin,Dthr=dither,ebbl=bevelEmboss,Elps=ellipse
EmbP=embedProfiles,Embs=emboss,enab=enabled,Encd=encoding,EndR=endRamp,EndS=endSustain,EQlt=extendedQuality
Eqlz=equalize,Exch=exchange,Expn=expand,Expr=export,Exps=exposure,Fade=fade,Fl  =fill,FlCl=fillColor,FlCn=fillContents
Flip=flip,FllD=fullDocument,FlNt=fillNeutral,FltI=flattenImage,Fltt=flatten,FntN=fontName,FntS=fontStyleName
FrFl=frameFill,FrFX=frameFX,FrgC=foregroundColor,Frnt=front,From=from,Frst=first,Frwr=forwardEnum,fsel=selection
FStl=frameStyle,FTcs=freeTransformCenterState,Fthr=feather,Fzns=fuzziness,gagl=globalLightingAngle,gblA=globalAngle
Gd  =good,GdMp=gradientMapClass,getd=get,glwS=innerGlowSource,GlwT=glowTechnique,Gmm =gamma,Grad=gradient
GrdF=gradientForm,Grdn=gradientClassEvent,GrdT=gradientType,GrFl=gradientFill,GrMp=gradientMapEvent,Grn =grain
Grns=greens,GrpL=groupEvent,Grsc=grayscale,Grup=group,Gry =gray,Grys=grayscaleMode,GsnB=gaussianBlur,H   =hue
Hd  =hide,HdAl=hideAll,HdSl=hideSelection,HghL=highlightLevels,Hghl=highlights,HghP=highPass,Hght=height
hglC=highlightColor,hglM=highlightMode,hglO=highlightOpacity,HrdL=hardLight,Hrzn=horizontal,HrzS=horizontalScale
HSBC=HSBColorClass,Hst2=hueSatAdjustmentV2,HStr=hueSaturation,HstS=historyState,Idnt=ID,IGSr=innerGlowSourceType
ImgS=imageSize,In  =in,Inpr=inputRange,Inpt=input,InrB=innerBevel,Insd=inside,InsF=insetFrame,Inte=intent
Intp=interpolationType,Intr=interfaceIconFrameDimmed,IntW=interfaceWhite,Invr=invert,InvS=invertSource2,Invs=inverse
IrGl=innerGlow,IrSh=innerShadow,JstA=justifyAll,Knd =kind,Lab =lab,lagl=localLightingAngle,Lald=localLightingAltitude
LbCl=labColor,LbCM=labColorMode,LclR=localRange,Lctn=location,Ldng=leading,Left=left,Lefx=layerEffects
lfxv=layerFXVisible,Lghn=lighten,Lght=lightness,Lmnc=luminance,Lmns=luminosity,Lnkd=linked,Lnr =linear,Lst =last
Lvl =level,LvlA=levelsAdjustment,Lvls=levels,LwCs=lowerCase,Lyr =layer,LyrI=layerID,Lyrs=layers,Md  =mode,Mdn =median
Mdpn=midpoint,MdtL=midtoneLevels,Mdtn=midtones,Mgnt=magenta,Mk  =make,MkVs=makeVisible,Mltp=multiply
Mn  =menuItemClass,Mnch=monochromatic,Mnm =minimum,MpBl=mapBlack,MpgS=mappingShape,Mpng=mapping,Mrg2=mergeLayersNew
Mrgd=merged,Mrge=merge,MrgL=mergeLayers,MrgV=mergeVisible,Msc =mosaic,Msge=message,Msk =mask,MskA=maskedAreas
Mthd=method,MtnB=motionBlur,MttC=matteColor,Mxm =maximum,N   =no,Nm  =name,None=none,Nose=noise,Nrml=normal
Nrst=nearestNeighbor,Ntrl=neutrals,Nw  =new,Nxt =next,Ofst=offset,Opct=opacity,Opn =open,Ordn=ordinal,OrGl=outerGlow
Orng=orange,Ornt=orientation,Otpt=output,OtrB=outerBevel,Otsd=outside,Out =stampOut,OutF=outsetFrame,Ovrl=overlay
PaFX=pasteEffects,past=paste,Path=path,PGIT=PNGInterlaceType,Pht3=photoshop35Format,Pht8=largeDocumentFormat
Plc =placeEvent,PlEb=pillowEmboss,Plgn=polygon,Ply =play,PNGF=PNGFormat,PNGf=PNGFilter,Pnt =paint,PntT=paintType
PrBL=preciseMatte,Prge=purge,Prpr=property,PrsL=preserveLuminosity,PrsT=preserveTransparency,Prvs=previous
PstI=pasteInto,Pstn=position,Pstr=posterization,Ptrn=pattern,Pts =points,Pxel=pixel,Qcs0=QCSCorner0,Qcs1=QCSCorner1
Qcs2=QCSCorner2,Qcs3=QCSCorner3,Qcs4=QCSSide0,Qcs5=QCSSide1,Qcs6=QCSSide2,Qcs7=QCSSide3,Qcsa=QCSAverage
Qcsi=QCSIndependent,Qdrl=quadrilateral,QucM=quickMask,Rctn=rectangle,Rd  =red,Rdl =radial,Rds =radius,Rflc=reflected
RGB =RGB,RGBC=RGBColor,RGBM=RGBColorMode,Rght=right,Rltv=relative,Rset=reset,Rslt=resolution,Rstr=rasterize
RstT=rasterizeTypeLayer,Rtte=rotateEventEnum,RvlA=revealAll,RvlS=revealSelection,Rvrs=reverse,Rvrt=revert
SbtF=subtractFrom,Sbtr=subtract,Scl =scale,SClr=solidColor,Scns=scans,Scrn=screen,sdwC=shadowColor,sdwM=shadowMode
sdwO=shadowOpacity,setd=set,SfBL=softMatte,SftL=softLight,Sftn=softness,ShdL=shadowLevels,ShdN=shadingNoise
Shdw=shadows,Shp =shape,ShpC=shapeCurveType,ShrM=sharpenMore,Shrp=sharpen,Shw =show,Skew=skew,SlcA=selectedAreas
SlcC=selectiveColor,Slct=selectionEnum,slct=select,Smth=smoothness,SnpS=snapshotClass,SoFi=solidFill,Spot=spot
Src2=source2,SrcB=srcBlackMin,SrcC=centerGlow,SrcE=edgeGlow,Srce=source,Srcl=srcBlackMax,Srcm=srcWhiteMax
SrcW=srcWhiteMin,srgR=strengthRatio,Stop=stop,Strk=stroke,Strt=saturation,Styl=style,Svng=saving,Sz  =size,T   =to
TEXT=char,TglO=toggleOptionsPalette,Thrs=thresholdClassEvent,Thsh=threshold,Tlrn=tolerance,Top =top
TpLf=topLeftPixelColor,Trck=tracking,Trgt=targetEnum,Trnf=transform,TrnS=transferSpec,Trns=transparency
Trsp=transparencyEnum,Ttl =title,TxLr=textLayer,Txt =textKey,TxtC=textClickPoint,TxtS=textStyle,Txtt=textStyleRange
Type=type,uglg=useGlobalAngle,Undl=underline,undo=undoEvent,Ungr=ungroup,UnsM=unsharpMask,UsMs=useMask,Usng=using
UsrM=userMaskEnabled,UsrS=userStop,Usrs=userMaskLinked,Vlt =violet,Vrsn=version,Vrtc=vertical,VrtS=verticalScale
Vsbl=visible,Wait=wait,Wdth=width,Wht =white,Whts=whites,With=with,WrPt=workPath,Xclu=exclusion,Yllw=yellow
Ylw =yellowColor,Ylws=yellows,Ys  =yes,#Ang=angleUnit,#Mlm=millimetersUnit,#Nne=noneUnit,#Pnt=pointsUnit
#Prc=percentUnit,#Pxl=pixelsUnit,#Rlt=distanceUnit,#Rsl=densityUnit`
  .trim()
  .split(/[,\n]/)
  .map((entry) => [entry.slice(0, 4), entry.slice(5)] as const);

/** Second names for a code. */
const SYNONYMS = {
  green: "Grn ",
  contrast: "Cntr",
  reds: "Rds ",
  magentas: "Mgnt",
  graininess: "Grns",
  stampIn: "In  ",
  point: "Pnt ",
};

const NAMES = new Map(TERMS);
const CODES = new Map([...TERMS.map(([code, name]) => [name, code] as const), ...Object.entries(SYNONYMS)]);

export function nameOf(id: string): string {
  return NAMES.get(id) ?? id;
}

/** ActionJSON spells a code that has no long name with a dollar sign in front. */
export function codeOf(name: string): string {
  return CODES.get(name) ?? (name.length === 5 && name.startsWith("$") ? name.slice(1) : name);
}
