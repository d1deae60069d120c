using System.CommandLine;

namespace BayesTucker.Cli.Syntax;

/// <summary>Options that serve one purpose, which the help shows together.</summary>
internal sealed record OptionGroup(string Title, IEnumerable<Option> Options);
