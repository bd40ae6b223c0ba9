//! The model and the matrix of a record, which may have been edited.

use geo_datum::Affine;
use geo_datum::fit::Model;

use crate::fit::record::CALIBRATION_MODELS;
use crate::fit::{FitRecord, Frame, SolutionError};

pub(super) fn damaged(what: impl ToString) -> SolutionError {
    SolutionError::Damaged(what.to_string())
}

pub(super) fn check_model(record: &FitRecord) -> Result<(), SolutionError> {
    let is_calibration = CALIBRATION_MODELS.contains(&record.model.as_str());
    if !is_calibration && record.model.parse::<Model>().is_err() {
        return Err(SolutionError::UnknownModel(crate::text::excerpt(
            &record.model,
        )));
    }
    let steps = &record.steps;
    let has_stray_step = (steps.heights.is_some()
        && (is_calibration || record.translation.len() != 2))
        || steps.grid_unit.is_some() && !is_calibration;
    if is_calibration != record.calibration.is_some() || has_stray_step {
        return Err(damaged("its model does not match its other fields"));
    }
    Ok(())
}

pub(super) fn affine_of(record: &FitRecord) -> Result<Affine, SolutionError> {
    let size = record.translation.len();
    let square = record.matrix.len() == size && record.matrix.iter().all(|row| row.len() == size);
    let in_space = match record.frame {
        Frame::Plain => size == 3 && record.source_crs.is_none() && record.target_crs.is_none(),
        Frame::Geocentric => true,
        Frame::Projected => false,
    };
    if !square || size != if in_space { 3 } else { 2 } {
        return Err(damaged(
            "its matrix and translation are not of the size that its model has",
        ));
    }
    let (mut matrix, mut translation) = (Affine::IDENTITY.matrix(), [0.0; 3]);
    translation[..size].copy_from_slice(&record.translation);
    matrix
        .iter_mut()
        .zip(&record.matrix)
        .for_each(|(row, given)| row[..size].copy_from_slice(given));
    if let Some(heights) = record.heights() {
        matrix[2] = [heights.slopes[0], heights.slopes[1], heights.scale];
        translation[2] = heights.offset.0
            - heights.slopes[0] * heights.origin[0]
            - heights.slopes[1] * heights.origin[1];
    }
    Affine::new(matrix, translation.into()).map_err(damaged)
}
