namespace BayesTucker.IO;

public sealed partial record ReadOptions
{
    /// <summary>
    /// The path of a file that is nonzero where values can exist, such as at sea (<c>--domain</c>). Outside it nothing is read or
    /// written. It may span only some of the modes.
    /// </summary>
    public string? Domain { get; init; }

    /// <summary>
    /// The domain's array. Without <see cref="Domain"/>, it is taken from the data's own file (<c>--domain-var</c>).
    /// </summary>
    public string? DomainVariable { get; init; }

    /// <summary>Keeps only the indices that a PLS_Toolbox data set marks as included (<c>--included</c>).</summary>
    public bool IncludedOnly { get; init; }
}
