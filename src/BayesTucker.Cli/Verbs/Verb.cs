using System.CommandLine;
using BayesTucker.Cli.Output;

namespace BayesTucker.Cli.Verbs;

/// <summary>One thing that the tool does. <see cref="Tool"/> lists the verbs, and reports whatever they throw.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    public abstract void Run(ParseResult line, Terminal terminal, CancellationToken cancellation);

    protected void Accept(IEnumerable<Argument> arguments, IEnumerable<Option> options)
    {
        arguments.ToList().ForEach(Add);
        options.ToList().ForEach(Add);
    }
}
