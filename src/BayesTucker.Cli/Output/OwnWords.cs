using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>Puts the data's labels into what the library refuses, which knows channels and readings only by number.</summary>
internal static class OwnWords
{
    /// <summary>A sentence of the library's, with the names of modes and channels in place of their numbers.</summary>
    public static string Say(this TensorData data, string sentence) =>
        ChannelNames.WithModeNames(data.Modes, data.InOwnWords(sentence));

    public static T WithLabels<T>(this TensorData data, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException error) when (data.InOwnWords(error.Message) is var labelled && labelled != error.Message)
        {
            throw new ArgumentException(labelled, error);
        }
    }
}
