using System.CommandLine;
using BayesTucker.IO;

namespace BayesTucker.Cli.Arguments;

internal sealed partial class ReadingOptions
{
    private readonly ValueOption
        _domain = new("--domain", "FILE", "An array that is nonzero where values can exist, such as at sea. The rest stays empty."),
        _domainVariable = new("--domain-var", "NAME", "The domain's array, in the --domain file or else in the input.");

    private readonly Flag _included = new("--included", "Keep only what a PLS_Toolbox data set marks as included.");

    partial void AddArrayOptions(List<Option> all) => all.AddRange([_domain, _domainVariable, _included]);

    partial void ReadArrayOptions(ParseResult line, ref ReadOptions options) => options = options with
    {
        Domain = _domain.Text(line),
        DomainVariable = _domainVariable.Text(line),
        IncludedOnly = _included.IsOn(line),
    };

    partial void AddArraySources(ParseResult line, List<string?> paths) => paths.Add(_domain.Text(line));
}
