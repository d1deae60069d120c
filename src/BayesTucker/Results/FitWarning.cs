namespace BayesTucker;

/// <summary>A reason to doubt a result.</summary>
/// <param name="Code">Names the kind of doubt, such as "not-converged", for programs. It never changes.</param>
/// <param name="Message">What is wrong, in sentences fit to show to a user.</param>
/// <param name="Remedy">What to do about it, or null if the message says all that there is to say.</param>
public sealed record FitWarning(string Code, string Message, string? Remedy = null)
{
    /// <summary>The message and then the remedy.</summary>
    public override string ToString() => Remedy is null ? Message : $"{Message} {Remedy}";
}
