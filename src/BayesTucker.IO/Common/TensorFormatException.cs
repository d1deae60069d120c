namespace BayesTucker.IO;

/// <summary>
/// A file is damaged, ambiguous, past a limit, or holds something that is not a real array. The message says what to do.
/// </summary>
public sealed class TensorFormatException : IOException
{
    /// <summary>Creates the exception.</summary>
    /// <param name="message">What is wrong, where, and what to do.</param>
    /// <param name="innerException">The failure that revealed it.</param>
    public TensorFormatException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }

    /// <summary>Whether the file may be sound, but its array does not fit in memory.</summary>
    internal bool IsTooLarge { get; init; }
}
