//! The kinds of diagnostic. `cargo xtask codes` lists them in the manual.

use strum::{Display, EnumMessage, EnumString, IntoStaticStr, VariantArray};

/// The kind of a [`Diagnostic`](crate::Diagnostic). It displays and parses in kebab case, and that
/// name keeps its meaning in every release, while the wording of a message may improve.
///
/// ```
/// use geo_diagnostic::Code;
///
/// assert_eq!("outside-system-area".parse(), Ok(Code::OutsideSystemArea));
/// assert_eq!(Code::BadFit.name(), "bad-fit");
/// ```
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    Hash,
    Display,
    EnumMessage,
    EnumString,
    IntoStaticStr,
    VariantArray,
)]
#[strum(serialize_all = "kebab-case")]
pub enum Code {
    // Reading points
    /// The word for the angles' unit means grads in some languages and degrees in others.
    AngleUnitAssumed,
    /// The angles may be decimal degrees, or packed degrees, minutes and seconds.
    AnglesLookPacked,
    /// The angles are read in the form that the fit's own file had.
    AnglesRemembered,
    /// The points would lie in their system's area only with their first two coordinates exchanged.
    AxesLookExchanged,
    /// Both orders of the first two coordinates fit.
    AxisOrderAmbiguous,
    /// The order of the first two coordinates is taken from the system or from the numbers.
    AxisOrderAssumed,
    /// A line that numbers the columns is not read as a point.
    ColumnNumbersSkipped,
    /// No header names the coordinates, so the numbers decide.
    ColumnsGuessed,
    /// The format fixes the order of the coordinates.
    ColumnsIgnored,
    /// Columns with unknown headings, or that are blank at first, are taken as the coordinates.
    ColumnsInferred,
    /// A name with a space in it may have been split into a name and a coordinate.
    ColumnsMayHaveSlipped,
    /// The columns are read as in the fit's own file.
    ColumnsRemembered,
    /// Lines that begin with `#` look like points.
    CommentedPoints,
    /// The file has more than one set of coordinates.
    CoordinateSetAssumed,
    /// A comma may be a decimal mark, or may separate thousands.
    DecimalMarkAssumed,
    /// The file is not UTF-8, and does not say what it is.
    EncodingNeeded,
    /// GeoJSON that is taken as lengths looks like degrees.
    GeojsonMayBeDegrees,
    /// The header does not tell which columns are the coordinates.
    HeaderNotUnderstood,
    /// An option gives another unit than the header does.
    HeaderUnitOverridden,
    /// Several columns could be the height.
    HeightColumnChosen,
    /// A column looks like a height, but is not used as one.
    HeightColumnUnused,
    /// The heights are taken to be in the unit of the positions.
    HeightUnitAssumed,
    /// A georeferencer's map coordinates look like degrees.
    MapMayBeDegrees,
    /// The points have no names, so they are matched by their order.
    MatchedByRow,
    /// A column is taken as the points' names.
    NamesAssumed,
    /// Two names differ only in case, spacing or look-alike letters.
    NamesNearlyMatch,
    /// Points that the file switches off are left out.
    PointsDisabled,
    /// The file's format is left to GDAL.
    NeedsGdal,
    /// Lines and areas have no place in a list of points.
    ShapesLeftOut,
    /// The workbook has several sheets.
    SheetChosen,
    /// A sheet is named, but the file is no workbook.
    SheetIgnored,
    /// Columns that name no side are taken as the source or the target.
    SideAssumed,
    /// The axes of the standard deviations are not named.
    SigmaAxesAssumed,
    /// A column looks like a standard deviation, but is not used as one.
    SigmaUnused,
    /// Lines above or below the points are not read.
    TitlesSkipped,
    /// Lengths are converted from the file's unit to the system's.
    UnitConverted,
    /// A title names another unit than the one in use.
    UnitInTitle,
    /// Some points are in only one of the two files.
    UnmatchedPoints,
    /// Points without a name cannot be matched.
    UnnamedLeftOut,

    // Writing points
    /// Points of a cloud lie outside the bounds in its header.
    CloudBoundsWrong,
    /// A cloud or a GIS file cannot name the unit of its heights.
    CloudHeightUnit,
    /// A list of points does not hold all that a cloud does.
    CloudListed,
    /// The cloud is too large to keep its resolution in the new coordinates.
    CloudResolutionLost,
    /// The cloud's old system no longer holds, and the new one has no name.
    CloudSystemDropped,
    /// The system is written as WKT in a version of LAS that expects GeoTIFF keys.
    CloudSystemInWkt,
    /// A column's name is taken, so it is written under another.
    ColumnRenamed,
    /// A column of the input is replaced by new values.
    ColumnReplaced,
    /// The output's format has no place for some columns.
    ColumnsLeftOut,
    /// The index of a COPC cloud does not hold for the new coordinates.
    CopcIndexDropped,
    /// GeoJSON is written in another system than WGS 84.
    GeojsonNotWgs84,
    /// The angles are written in grads.
    GradsWritten,
    /// Points without a height stay without one.
    HeightLeftBlank,
    /// The heights are written in another unit than the positions.
    HeightUnitWritten,
    /// The format holds only WGS 84 coordinates, as KML does.
    KmlNotWgs84,
    /// The input has no points.
    NoPoints,
    /// A drawing's dimensions show their old lengths until CAD updates them.
    DimensionsOutdated,
    /// A part of a file that stays whole cannot be transformed.
    NotMoved,
    /// An arc, a block or a level figure loses over a millimetre by keeping its shape.
    ShapeDistorted,
    /// What the points carry would stay along the old axes.
    NotTurned,
    /// The angles are written as packed degrees, minutes and seconds.
    PackedAnglesWritten,
    /// A bad row is left out.
    RowSkipped,
    /// The count of the bad rows that were left out.
    RowsSkipped,
    /// The positions are written in the unit of the fit's own file.
    UnitRemembered,
    /// A cloud's waveforms are in a file of their own, which must be copied too.
    WaveformsUnchanged,
    /// Writing the output would destroy something.
    WouldLoseData,

    // Systems and datum shifts
    /// An affine shift of geocentric coordinates looks like one of a grid.
    AffineLikePlane,
    /// A more accurate datum shift needs a grid file that is not at hand.
    BetterShiftNeedsGrid,
    /// The combined scale is computed from heights that are not ellipsoidal.
    CombinedScaleApproximate,
    /// The format cannot name the system's datum.
    DatumLost,
    /// The datum shift that is used, with its accuracy and area.
    DatumShift,
    /// The official shift needs a velocity grid or a deformation model that is not at hand.
    DeformationLeftOut,
    /// The column `epoch` holds no years.
    EpochColumnUnread,
    /// The option and the column give different epochs.
    EpochContradicted,
    /// No step of the conversion changes with time.
    EpochUnused,
    /// With an epoch, a more accurate datum shift could be used.
    EpochWouldHelp,
    /// The scale and convergence are those of the source's grid.
    FactorsOfSource,
    /// A fit that names no datums is used as a datum shift.
    FitDirectionAssumed,
    /// A formula is named, but there is no datum shift.
    FormulaUnused,
    /// A grid file says that it joins other datums.
    GridOfOtherDatums,
    /// The points are moved to another epoch, by their velocities or by a model.
    MovedToEpoch,
    /// A grid that the definition marks as optional is not at hand.
    OptionalGridMissing,
    /// Points lie outside the area of the datum shift.
    OutsideShiftArea,
    /// Points lie outside the area of their system.
    OutsideSystemArea,
    /// Rotations that are read as arc-seconds look like radians.
    RotationsLikeRadians,
    /// The projection's scale depends on the direction.
    ScaleDependsOnDirection,
    /// A scale that is read as parts per million looks like a factor.
    ScaleLikeFactor,
    /// Other shifts of EPSG's contradict this one.
    ShiftContradicted,
    /// The datum shift holds at another epoch than that of the points.
    ShiftOfAnotherEpoch,
    /// Several datum shifts serve this place, and their results differ.
    ShiftsDisagree,
    /// A part of the system is not defined, so its usual value is taken.
    SystemAssumed,
    /// The system is the one that the file names.
    SystemFromFile,
    /// The file names another system than the one that is given.
    SystemOverridden,
    /// Velocities that are read as metres a year look like millimetres.
    VelocitiesLikeMillimetres,
    /// A definition's shift of zero gives way to EPSG's shift.
    ZeroShiftSetAside,
    /// The letters of the zones are read as latitude bands.
    ZoneBands,
    /// The letter S may be a hemisphere or a latitude band.
    ZoneLetterAssumed,

    // Heights
    /// A more accurate geoid or height grid is not at hand.
    BetterHeightGridMissing,
    /// Heights are taken as ellipsoidal.
    EllipsoidalHeightsAssumed,
    /// The geoid does not name the datum that it stands on.
    GeoidDatumAssumed,
    /// A datum shift leads to the datum of the geoid.
    GeoidDatumShift,
    /// A geoid is named, but the points have no heights.
    GeoidUnused,
    /// The job needs ellipsoidal heights, and these are levelled.
    HeightKindNeeded,
    /// The job needs heights that the points do not have.
    HeightMissing,
    /// The geoid or the height shift that is used.
    HeightShift,
    /// Points lie outside the area of the height shift.
    OutsideHeightShiftArea,
    /// Both systems have one vertical datum, so the heights stay.
    SameVerticalDatum,

    // Fits and calibrations
    /// Points that have a position in neither system cannot be used.
    BenchmarksLeftOut,
    /// So few points agree that it may be by chance.
    ChanceAgreement,
    /// Check points miss by more than the fit's accuracy explains.
    CheckPointsFail,
    /// The points with heights span no plane, so heights get a constant offset.
    ConstantHeightAssumed,
    /// The parameters hold only together, and only in the control area.
    CorrelatedParameters,
    /// The job cannot use a file's covariance between stations.
    CorrelationsUnused,
    /// The points with heights lie on a line, so the slope across it is unknown.
    CrossSlopeAssumed,
    /// The shifts turn triangles over.
    DistortionFolds,
    /// Triangles keep only one of several points at one place.
    DistortionRepeatedPlace,
    /// The distortion has tilted the parameters.
    DistortionTiltsFit,
    /// The points are too few for a distortion field.
    DistortionTooFewPoints,
    /// Two points seem to have each other's names.
    ExchangedNames,
    /// Fewer than three points have heights.
    FewHeights,
    /// A warning of a saved fit that has no code of its own.
    FitWarning,
    /// Two of the angles turn about one axis.
    GimbalLock,
    /// A grid without a system is fitted to geocentric coordinates.
    GridWithoutSystem,
    /// With the scale held at 1, distances are those on the ellipsoid.
    HeightReduction,
    /// The heights of one system are taken to be in feet, like its positions.
    HeightsInFeet,
    /// The heights scatter too much for their model.
    HeightsScatter,
    /// Heights pass through the fit unchanged.
    HeightsUnchanged,
    /// The scale is too far from 1 for a survey grid.
    ImplausibleScale,
    /// The plane of the heights is steeper than any geoid.
    ImplausibleTilt,
    /// One of several points is wrong, and the data cannot tell which.
    InseparablePoints,
    /// The rotation is too large for the small-angle matrix.
    LargeAngle,
    /// The method gives only start values for this model.
    MethodOnlyStarts,
    /// The method cannot use weights, so least squares gives the result.
    MethodRefined,
    /// The methods cannot be compared on these points.
    MethodsNotCompared,
    /// The points cannot show whether one system mirrors the other.
    MirrorUnchecked,
    /// A mirror image would fit far better.
    MirrorWouldFit,
    /// One system is the mirror image of the other.
    Mirrored,
    /// The points lie near one line.
    NearlyCollinear,
    /// No point has a height in both systems.
    NoHeights,
    /// The points only just determine the model.
    NoRedundancy,
    /// The grid's file gives north before east.
    NorthFirst,
    /// The method is not least squares.
    NotLeastSquares,
    /// One point gives only a shift.
    OnePoint,
    /// The latitude of origin is held, since no points can determine it.
    OriginLatitudeHeld,
    /// The fixed angles fit far better in the other rotation convention.
    OtherConvention,
    /// The points cannot determine a parameter, so it is held.
    ParameterHeld,
    /// A plane model with a height shift fits much better.
    PlaneFitsBetter,
    /// The points do not match.
    PoorFit,
    /// Points were left out as blunders.
    RejectedPoints,
    /// Some points are listed more than once.
    RepeatedPoints,
    /// The residuals are larger than the given standard deviations allow.
    ResidualsExceedSigmas,
    /// The distances show that one side is in feet.
    ScaleOfFeet,
    /// The distances show that the grid is in metres, unlike its projection.
    ScaleOfMetres,
    /// The files give standard deviations, so the option is not used.
    SigmasOfFiles,
    /// The residuals are smaller than the given standard deviations suggest.
    SigmasTooLarge,
    /// Of a station's several solutions, the one that holds at the epoch of the fit is used.
    SolutionChosen,
    /// The grid counts west and south.
    SouthOrientated,
    /// The standard parallels of the recovered cone.
    StandardParallels,
    /// Points in the fit fail their test.
    SuspectPoints,
    /// Neighbouring points miss in the same way.
    SystematicResiduals,
    /// Some residuals are longer than the tolerance.
    ToleranceExceeded,
    /// The size of the network shows another unit than metres.
    UnitNotNamed,
    /// There is too little redundancy to test some points.
    UntestedPoints,
    /// The control fits a block either way up, so only the models' z axis tells which is right.
    UprightAssumed,
    /// The fit turns a level network upside down.
    UpsideDown,
    /// A column switches off some positions or heights.
    UsageColumn,
    /// Even a large blunder could pass the tests.
    WeakTests,
    /// The site is so wide that the scale of its projection changes across it.
    WideSite,
    /// The grid is not the projection that was asked for.
    WrongProjection,

    // Applying and exporting
    /// The fit's verdict is bad.
    BadFit,
    /// The export assumes something that the fit does not say.
    ExportAssumed,
    /// The sign of an exported grid of heights.
    ExportHeights,
    /// An exported grid differs from the fit by more than 5 mm.
    ExportLossy,
    /// How closely an exported grid follows the fit.
    ExportLoss,
    /// The exported file holds the fit at one height only.
    ExportOneLevel,
    /// The exported file holds only the positions or only the heights.
    ExportPartial,
    /// The parameters are fitted again for the small-angle matrix.
    ExportRefitted,
    /// Both orders of the coordinates lie in the control area.
    FitAxesAmbiguous,
    /// The file's east and north are matched with the fit's x and y.
    FitAxesMatched,
    /// The fit mirrors two named systems.
    MirroredSystems,
    /// The fit cannot tell the accuracy of heights.
    NoHeightSigmas,
    /// Points lie far outside the control area.
    OutsideControlArea,
    /// The standard deviations leave out what was held or assumed.
    SigmasOmitAssumptions,
    /// The standard deviations rest on little redundancy.
    SigmasUncertain,
    /// The file names a unit, and the fit does not know its own.
    UnitOfFitUnknown,
    /// Too few of the fit's points had heights.
    WeakHeights,

    // Errors
    /// An array has the wrong shape.
    BadArray,
    /// A file cannot be read as points.
    BadFile,
    /// A grid file is damaged, or is of the wrong kind.
    BadGrid,
    /// A file is no 4 × 4 matrix that can be used.
    BadMatrix,
    /// The options are wrong, whatever the data.
    BadOptions,
    /// A point cannot be transformed.
    BadPoint,
    /// A row cannot be read or transformed.
    BadRow,
    /// A FIT.json is damaged, or is from a later release.
    BadSavedFit,
    /// A datum shift cannot be read or used.
    BadShift,
    /// Stored sums of pairs are damaged.
    BadSums,
    /// A system is not known, or its definition cannot be used.
    BadSystem,
    /// A cell does not say which parts of a point to use.
    BadUsage,
    /// A model of a block hangs on too few points or on a line, or is not joined at all.
    BlockNotJoined,
    /// The points do not determine the model.
    CannotFit,
    /// The points of the two sides cannot be matched.
    CannotMatchPoints,
    /// A file cannot be opened or read.
    CannotRead,
    /// The output cannot be written.
    CannotWrite,
    /// Latitudes and longitudes need a system.
    DegreesWithoutSystem,
    /// The model of motion is not known, or does not hold in this datum.
    BadMotion,
    /// The datum shift changes with time, and needs an epoch.
    EpochNeeded,
    /// The two sides of a fit hold at different epochs, and no velocities join them.
    EpochsDiffer,
    /// Epochs and velocities of single points are used only in tables.
    EpochsNeedATable,
    /// A grid file is not at hand.
    GridMissing,
    /// No geoid or height shift joins the vertical systems.
    NoGeoidKnown,
    /// No datum shift joins the datums at this place.
    NoShiftKnown,
    /// The fit has no standard deviations to give.
    NoSigmas,
    /// Threads cannot be started.
    NoThreads,
    /// The caller has stopped the job.
    Interrupted,
    /// The model needs more points.
    TooFewPoints,
    /// An option names a point that is not there.
    UnknownPoint,
    /// The fit cannot be used in this way.
    UnsuitableFit,
    /// Moving to another epoch needs velocities.
    VelocitiesNeeded,
    /// The column `zone` holds something else than zones.
    ZoneColumnTaken,
    /// The points need a column of zones.
    ZoneMissing,
}

impl Code {
    /// Every code.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The name that users see and type.
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// What it means, in one sentence.
    pub fn meaning(self) -> &'static str {
        self.get_documentation().unwrap_or_default()
    }
}
