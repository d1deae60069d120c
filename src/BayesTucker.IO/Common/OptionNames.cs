namespace BayesTucker.IO;

/// <summary>
/// How messages name each of the <see cref="ReadOptions"/>, for callers of the library and of the command line alike.
/// </summary>
internal static class OptionNames
{
    public const string Variable = "--var (ReadOptions.Variable)";
    public const string Shape = "--shape (ReadOptions.Shape)";
    public const string MaskVariable = "--mask-var (ReadOptions.MaskVariable)";
    public const string Encoding = "--encoding (ReadOptions.Encoding)";
    public const string Delimiter = "--delimiter (ReadOptions.Delimiter)";
    public const string DecimalMark = "--decimal (ReadOptions.DecimalMark)";
    public const string DateOrder = "--date-order (ReadOptions.DateOrder)";
    public const string IndexBase = "--index-base (ReadOptions.IndexBase)";
    public const string Columns = "--columns (ReadOptions.Columns)";
    public const string ValueColumn = "--value-column (ReadOptions.ValueColumn)";
    public const string Layout = "--layout (ReadOptions.Layout)";
    public const string Header = "--header (ReadOptions.Header)";
    public const string RowLabels = "--row-labels (ReadOptions.RowLabels)";
    public const string Missing = "--missing (ReadOptions.MissingValues)";
    public const string MissingWords = "--missing (ReadOptions.MissingWords)";
    public const string Skip = "--skip (ReadOptions.Skip)";
    public const string TimeColumns = "--time-column (ReadOptions.TimeColumns)";
    public const string TimeFormat = "--time-format (ReadOptions.TimeFormat)";
    public const string LikeInput = "--like-input (TensorFile.WriteLikeInput)";
    public const string Step = "--step (ReadOptions.Step)";
    public const string Fold = "--fold (ReadOptions.Fold)";
    public const string Repeats = "--repeats (ReadOptions.Repeats)";
    public const string Scatter = "--scatter (ReadOptions.Scatter)";
    public const string Labels = "--labels (ReadOptions.LabelFiles)";
    public const string Select = "--select (ReadOptions.Select)";
    public const string Exclude = "--exclude (ReadOptions.Exclude)";
    public const string ModeNames = "--mode-names (ReadOptions.ModeNames)";
    public const string DomainVariable = "--domain-var (ReadOptions.DomainVariable)";
    public const string IncludedOnly = "--included (ReadOptions.IncludedOnly)";
}
