namespace Skerry;

/// <summary>What a <see cref="SkerryException"/> blames. The values are the command's exit codes.</summary>
public enum FailureKind
{
    /// <summary>An option has a value that cannot be used.</summary>
    Usage = 2,

    /// <summary>The data, or a stored run, cannot be used.</summary>
    Input = 3,

    /// <summary>A device, memory or the disk cannot do the job.</summary>
    Resource = 4,
}

/// <summary>A failure that the user can mend. The message names the cause and, where there is one, the option that helps.</summary>
public sealed class SkerryException : Exception
{
    private SkerryException(FailureKind kind, string message, Exception? cause)
        : base(message, cause) => Kind = kind;

    /// <summary>What is at fault.</summary>
    public FailureKind Kind { get; }

    internal static SkerryException Usage(string message) => new(FailureKind.Usage, message, null);

    internal static SkerryException Input(string message, Exception? cause = null) => new(FailureKind.Input, message, cause);

    internal static SkerryException Resource(string message, Exception? cause = null) => new(FailureKind.Resource, message, cause);
}
