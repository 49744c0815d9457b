//! Fonts, spacing and colours. The hues are Okabe and Ito's, which colour-blind people tell apart.

use eframe::egui::{
    Button, Color32, Context, FontDefinitions, FontFamily, FontId, RichText, Stroke, TextStyle,
    Theme, Ui, vec2,
};

use super::series::CLASSES;

pub(crate) struct Palette {
    pub cleaned: Color32,
    pub removed: Color32,
    pub suggested: Color32,
    pub selected: Color32,
    pub protected: Color32,
    pub ink: Color32,
    pub paper: Color32,
    /// Lightness rises or falls steadily, so the order shows without any hue.
    pub scale: [Color32; CLASSES],
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    cleaned: rgb(0x0068a8),
    removed: rgb(0xd55e00),
    suggested: rgb(0xa8437f),
    selected: rgb(0xf0d442),
    protected: rgb(0x009e73),
    ink: rgb(0x1c2430),
    paper: rgb(0xfcfcfa),
    scale: [
        rgb(0x9bc53d),
        rgb(0x44b06b),
        rgb(0x21918c),
        rgb(0x31688e),
        rgb(0x443983),
        rgb(0x2d0138),
    ],
};

const DARK: Palette = Palette {
    cleaned: rgb(0x56b4e9),
    removed: rgb(0xf08a30),
    suggested: rgb(0xe093c0),
    selected: rgb(0x9a8a1c),
    protected: rgb(0x1fbf94),
    ink: rgb(0xe9edf2),
    paper: rgb(0x14181e),
    scale: [
        rgb(0x6a58b0),
        rgb(0x3f7cab),
        rgb(0x21a09a),
        rgb(0x4fc46a),
        rgb(0xb0dd2f),
        rgb(0xfff06a),
    ],
};

pub(super) fn palette(ui: &Ui) -> &'static Palette {
    if ui.visuals().dark_mode { &DARK } else { &LIGHT }
}

/// The button for the step that most people take next.
pub(super) fn primary(text: &str) -> Button<'static> {
    Button::new(RichText::new(text).color(Color32::WHITE)).fill(LIGHT.cleaned)
}

pub(super) fn install(ctx: &Context) {
    let mut fonts = FontDefinitions::default();
    // The proportional font has no arrows.
    let monospace =
        fonts.families.get(&FontFamily::Monospace).and_then(|names| names.first()).cloned();
    fonts.families.entry(FontFamily::Proportional).or_default().extend(monospace);
    ctx.set_fonts(fonts);

    for (theme, palette, [panel, button, text, weak, chosen]) in [
        (Theme::Light, &LIGHT, [0xf2f4f6, 0xe0e5ea, 0x1c2430, 0x566170, 0xbfddf2].map(rgb)),
        (Theme::Dark, &DARK, [0x1d232b, 0x303944, 0xdfe4ea, 0x9ba6b3, 0x1c4f73].map(rgb)),
    ] {
        ctx.style_mut_of(theme, |style| {
            let sizes = [
                (TextStyle::Body, 14.0),
                (TextStyle::Button, 14.0),
                (TextStyle::Small, 12.0),
                (TextStyle::Heading, 24.0),
            ];
            style.text_styles.extend(sizes.map(|(kind, size)| (kind, FontId::proportional(size))));
            (style.spacing.item_spacing, style.spacing.button_padding) =
                (vec2(6.0, 5.0), vec2(8.0, 3.0));
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
                (panel, panel, palette.paper);
            (visuals.weak_text_color, visuals.warn_fg_color) = (Some(weak), palette.removed);
            (visuals.selection.bg_fill, visuals.selection.stroke) =
                (chosen, Stroke::new(1.0, palette.ink));
            visuals.text_cursor.blink = false;
            let widgets = &mut visuals.widgets;
            (widgets.inactive.weak_bg_fill, widgets.inactive.bg_fill) = (button, button);
            (widgets.noninteractive.fg_stroke.color, widgets.inactive.fg_stroke.color) =
                (text, text);
        });
    }
}
