using System.Reflection;

namespace Skerry.Fitting;

/// <summary>Marks a model's options, and gives the name under which run folders store them and the model's predictor.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ModelAttribute(string name, Type predictor) : Attribute
{
    public string Name { get; } = name;

    public Type Predictor { get; } = predictor;

    public static ModelAttribute Of(FitOptions options) => options.GetType().GetCustomAttribute<ModelAttribute>()!;

    /// <summary>The types behind a stored model's name.</summary>
    public static (Type Options, Type Predictor) Find(string name)
    {
        foreach (var type in typeof(FitOptions).Assembly.GetExportedTypes())
        {
            if (type.GetCustomAttribute<ModelAttribute>() is { } model && model.Name == name)
            {
                return (type, model.Predictor);
            }
        }

        throw SkerryException.Input($"This release of Skerry has no model named '{name}'.");
    }
}
