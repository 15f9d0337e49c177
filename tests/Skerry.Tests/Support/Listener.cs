namespace Skerry.Tests.Support;

/// <summary>Hears progress at once, on the thread that reports it.</summary>
internal sealed class Listener(Action<FitProgress> hear) : IProgress<FitProgress>
{
    public void Report(FitProgress value) => hear(value);
}
