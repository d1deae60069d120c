using System.CommandLine;
using BayesTucker.Cli.Output;
using BayesTucker.Cli.Syntax;

namespace BayesTucker.Cli.Verbs;

/// <summary>One thing that the tool does. <see cref="Tool"/> lists the verbs, and reports whatever they throw.</summary>
/// <param name="name">The word that calls it.</param>
/// <param name="description">What it is for.</param>
/// <param name="example">The arguments of a typical call.</param>
internal abstract class Verb(string name, string description, string example) : Command(name, description)
{
    protected const string Results = "Results";

    public string Example => $"bayestucker {Name} {example}";

    public OptionGroup[] Groups { get; private set; } = [];

    public abstract void Run(ParseResult line, Terminal terminal, CancellationToken cancellation);

    protected void Accept(IEnumerable<Argument> arguments, params OptionGroup[] groups)
    {
        Groups = groups;
        arguments.ToList().ForEach(Add);
        groups.SelectMany(group => group.Options).ToList().ForEach(Add);
    }
}
