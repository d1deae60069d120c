namespace BayesTucker.IO;

internal static partial class OptionNames
{
    public const string DomainVariable = "--domain-var (ReadOptions.DomainVariable)";
    public const string IncludedOnly = "--included (ReadOptions.IncludedOnly)";
}
