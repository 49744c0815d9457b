//! Fonts, spacing and colours. The hues are Okabe and Ito's, which colour-blind people tell apart.

use eframe::egui::{
    Button, Color32, Context, FontData, FontDefinitions, FontFamily, FontId, RichText, Stroke,
    TextStyle, Theme, ThemePreference, Ui, vec2,
};

use crate::app::derived::series::CLASSES;
use crate::app::model::preferences;

const BOLD: &str = "bold";

pub(crate) struct Palette {
    pub cleaned: Color32,
    pub removed: Color32,
    /// What distillation removed, where that is shown apart.
    pub distilled: Color32,
    pub suggested: Color32,
    pub selected: Color32,
    pub protected: Color32,
    pub ink: Color32,
    pub paper: Color32,
    /// Of controls.
    pub border: Color32,
    panel: Color32,
    button: Color32,
    chosen: Color32,
    weak: Color32,
    warning: Color32,
    /// Lightness rises or falls steadily, so the order shows without any hue.
    pub scale: [Color32; CLASSES],
}

const fn rgb(hex: u32) -> Color32 {
    Color32::from_rgb((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

const LIGHT: Palette = Palette {
    cleaned: rgb(0x0068a8),
    removed: rgb(0xd55e00),
    distilled: rgb(0x008a5e),
    suggested: rgb(0x94306c),
    border: rgb(0x727e8c),
    panel: rgb(0xf2f4f6),
    button: rgb(0xe6eaee),
    chosen: rgb(0xc6e1f4),
    weak: rgb(0x4f5a68),
    warning: rgb(0x9a3e00),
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
    distilled: rgb(0x3ddc97),
    suggested: rgb(0xeda9d0),
    border: rgb(0x7f8b99),
    panel: rgb(0x1d232b),
    button: rgb(0x2b333d),
    chosen: rgb(0x174262),
    weak: rgb(0xadb7c3),
    warning: rgb(0xffab5e),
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

pub(crate) fn preference(theme: preferences::Theme) -> ThemePreference {
    match theme {
        preferences::Theme::System => ThemePreference::System,
        preferences::Theme::Light => ThemePreference::Light,
        preferences::Theme::Dark => ThemePreference::Dark,
    }
}

pub(super) fn body() -> FontId {
    FontId::proportional(14.0)
}

pub(super) fn bold(text: impl Into<String>, size: f32) -> RichText {
    RichText::new(text).font(FontId::new(size, FontFamily::Name(BOLD.into())))
}

/// The button for the step that most people take next.
pub(super) fn primary(text: &str) -> Button<'static> {
    Button::new(bold(text, 14.0).color(Color32::WHITE)).fill(LIGHT.cleaned)
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::default();
    // egui's own fonts supply the arrows and symbols that Noto Sans lacks.
    let own = [FontFamily::Monospace, FontFamily::Proportional]
        .map(|family| fonts.families.get(&family).cloned());
    let fallbacks: Vec<_> = own.into_iter().flatten().flatten().collect();
    for (family, name, data) in [
        (FontFamily::Proportional, "regular", ttf_noto_sans::REGULAR),
        (FontFamily::Name(BOLD.into()), BOLD, ttf_noto_sans::BOLD),
    ] {
        fonts.font_data.insert(name.into(), FontData::from_static(data).into());
        fonts
            .families
            .insert(family, [name.to_owned()].into_iter().chain(fallbacks.clone()).collect());
    }
    fonts
}

/// The fonts take effect with the next frame.
pub(crate) fn install(ctx: &Context) {
    ctx.set_fonts(fonts());
    for (theme, palette) in [(Theme::Light, &LIGHT), (Theme::Dark, &DARK)] {
        ctx.style_mut_of(theme, |style| {
            style.text_styles.extend([
                (TextStyle::Body, body()),
                (TextStyle::Button, body()),
                (TextStyle::Small, FontId::proportional(13.0)),
                (TextStyle::Heading, FontId::new(24.0, FontFamily::Name(BOLD.into()))),
            ]);
            (style.spacing.item_spacing, style.spacing.button_padding) =
                (vec2(6.0, 5.0), vec2(8.0, 2.0));
            (style.spacing.icon_width, style.spacing.slider_rail_height) = (16.0, 4.0);
            style.interaction.selectable_labels = false;
            let visuals = &mut style.visuals;
            (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) =
                (palette.panel, palette.panel, palette.paper);
            (visuals.weak_text_color, visuals.warn_fg_color) =
                (Some(palette.weak), palette.warning);
            (visuals.selection.bg_fill, visuals.selection.stroke) =
                (palette.chosen, Stroke::new(1.0, palette.ink));
            visuals.text_cursor.blink = false;
            let widgets = &mut visuals.widgets;
            (widgets.inactive.weak_bg_fill, widgets.inactive.bg_fill) =
                (palette.button, palette.paper);
            widgets.inactive.bg_stroke = Stroke::new(1.0, palette.border);
            widgets.hovered.bg_stroke = Stroke::new(1.0, palette.ink);
            (widgets.noninteractive.fg_stroke.color, widgets.inactive.fg_stroke.color) =
                (palette.ink, palette.ink);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As WCAG defines it.
    fn contrast(a: Color32, b: Color32) -> f32 {
        let [a, b] = [a, b]
            .map(eframe::egui::Rgba::from)
            .map(|c| 0.2126 * c.r() + 0.7152 * c.g() + 0.0722 * c.b() + 0.05);
        a.max(b) / a.min(b)
    }

    #[test]
    fn text_and_controls_stand_out_in_both_themes() {
        for own in [&LIGHT, &DARK] {
            for ground in [own.panel, own.paper, own.button, own.chosen] {
                for text in [own.ink, own.weak, own.warning, own.suggested] {
                    assert!(contrast(text, ground) >= 4.5, "{text:?} on {ground:?}");
                }
            }
            for mark in [own.border, own.cleaned, own.removed, own.distilled, own.protected] {
                assert!(
                    contrast(mark, own.panel).min(contrast(mark, own.paper)) >= 3.0,
                    "{mark:?}"
                );
            }
            assert!(contrast(own.cleaned, own.panel) >= 4.5);
        }
        assert!(contrast(Color32::WHITE, LIGHT.cleaned) >= 4.5);
    }
}
