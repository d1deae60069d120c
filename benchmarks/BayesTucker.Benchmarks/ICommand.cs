namespace BayesTucker.Benchmarks;

/// <summary>A named measurement. The program finds every class that implements this.</summary>
internal interface ICommand
{
    string Name { get; }

    /// <summary>One line for the list of commands.</summary>
    string Summary { get; }

    /// <summary>Takes the arguments after the name, and returns the exit status.</summary>
    int Run(string[] arguments);
}
